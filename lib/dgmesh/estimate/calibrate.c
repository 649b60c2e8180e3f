#include "dgmesh/estimate/calibrate.h"

#include <math.h>

calibration calibrate(const calibration_rule *rule, level_history history, const level_record *record)
{
    const double now = rule->indicated(record);
    calibration found = {0};
    for (int k = history.count; k-- > 0;) {
        const double then = rule->indicated(&history.records[k]);
        found.highest = fmax(found.highest, then);
        if (found.is_trusted || then <= rule->least_fall * now)
            continue;
        const double fall = rule->is_orthogonal ? sqrt((then - now) * (then + now)) : then - now;
        const level_history since = {history.records + k, history.count - k};
        found.constant = fmax(found.constant, rule->moved(since, record) / fall);
        found.is_trusted = then > rule->trusted_fall * now;
    }
    return found;
}
