#include "keys.h"

#include <stdlib.h>
#include <string.h>

static const char *section_kind(int index)
{
    return section_rules[index].kind;
}

static int check_key(const section_rule *rule, const section *part, const setting *item)
{
    name_list valid = {{0}};
    const key *known = rule->keys;
    for (; known->name && strcmp(known->name, item->key) != 0; known++)
        name_list_add(&valid, known->name);
    if (!known->name && !section_names_its_keys(part))
        return FAIL(STATUS_FORMAT, "unknown key \"%s\" in [%s]; the keys are %s",
                    span_show(span_of(item->key)).text, rule->kind, valid.text);
    REQUIRE(item->value[strspn(item->value, " \t\n")], "%s has no value", item->key);
    return STATUS_OK;
}

static int find_rule(const section *part, const section_rule **rule)
{
    int index;
    if (parse_choice(part->kind, section_kind, &index) != STATUS_OK)
        return FAIL(STATUS_FORMAT, "unknown section [%s]; the sections are %s",
                    span_show(span_of(part->kind)).text, name_list_of(section_kind).text);
    *rule = &section_rules[index];
    const section_naming naming = (*rule)->naming;
    REQUIRE(naming != NEEDS_GROUP || *part->name, "[%s] needs a name or a tag, as in [%s all]", part->kind,
            part->kind);
    REQUIRE(naming != NEEDS_NAME || *part->name, "[%s] needs a name, as in [%s well]", part->kind,
            part->kind);
    REQUIRE(naming != TAKES_NO_NAME || !*part->name, "[%s] takes no name", part->kind);
    return STATUS_OK;
}

/* Of two keys that exclude each other, one from --set displaces one from the file. */
static int settle_rivals(section *part, const key *known, const key *other)
{
    setting *item = section_find(part, known->name), *rival = section_find(part, other->name);
    if (!item || !rival)
        return STATUS_OK;
    if ((item->origin.line == 0) == (rival->origin.line == 0))
        return origin_blame(item->origin,
                            FAIL(STATUS_FORMAT, "%s and %s exclude each other", known->name, other->name));
    section_remove(part, item->origin.line == 0 ? rival : item);
    return STATUS_OK;
}

static int check_section(section *part)
{
    const section_rule *rule = NULL;
    const int status = find_rule(part, &rule);
    if (status != STATUS_OK)
        return origin_blame(part->origin, status);
    for (int64_t k = 0; k < part->count; k++)
        TRY(origin_blame(part->settings[k].origin, check_key(rule, part, &part->settings[k])));
    for (const key *known = rule->keys; known->name; known++)
        for (const key *other = rule->keys; known->choice && other < known; other++)
            if (other->choice && other->choice != known->choice)
                TRY(settle_rivals(part, known, other));
    return STATUS_OK;
}

static int apply_section(setup *self, const section_rule *rule, const section *part)
{
    if (rule->begin)
        TRY(rule->begin(self, part));
    for (const key *known = rule->keys; known->name; known++) {
        const setting *item = section_find(part, known->name);
        if (item && known->apply)
            TRY(known->apply(&(entry){self, part, item, known}));
    }
    return STATUS_OK;
}

static int apply_rule(setup *self, const section_rule *rule)
{
    if (rule->prepare)
        TRY(rule->prepare(self));
    for (const section *part = NULL; (part = settings_next(&self->settings, rule->kind, part));)
        TRY(apply_section(self, rule, part));
    return STATUS_OK;
}

int setup_build(setup *self)
{
    for (int64_t k = 0; k < self->settings.count; k++)
        TRY(check_section(&self->settings.sections[k]));
    for (const section_rule *rule = section_rules; rule->kind; rule++)
        TRY(apply_rule(self, rule));
    return STATUS_OK;
}

void setup_release(setup *self)
{
    dgmesh_adapt_destroy(self->adapt);
    dgmesh_problem_destroy(self->problem);
    dgmesh_parameters_destroy(self->parameters);
    dgmesh_mesh_destroy(self->mesh);
    free(self->mesh_path);
    free(self->sensitivities);
    settings_release(&self->settings);
}
