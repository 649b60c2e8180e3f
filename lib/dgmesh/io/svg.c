#include "dgmesh/io/svg.h"

#include "common/format.h"
#include "common/utf8.h"

#include <math.h>

void svg_begin(output *out, double width, double height, const char *title)
{
    width = ceil(fmax(width, 1.25 * svg_text_width(title) + 32));
    height = ceil(height);
    output_format(out,
                  "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
                  "width=\"%.0f\" height=\"%.0f\" viewBox=\"0 0 %.0f %.0f\" font-family=\"sans-serif\" "
                  "font-size=\"13\" stroke-linejoin=\"round\">\n"
                  "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
                  width, height, width, height);
    if (!title)
        return;
    output_text(out, "<text x=\"16\" y=\"27\" font-size=\"16\">");
    xml_text(out, title);
    output_text(out, "</text>\n");
}

void svg_end(output *out)
{
    output_text(out, "</svg>\n");
}

void svg_label(output *out, double x, double y, const char *anchor, const char *text)
{
    output_format(out, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">", x, y + 4.5, anchor);
    xml_text(out, text);
    output_text(out, "</text>\n");
}

double svg_text_width(const char *text)
{
    double width = 0;
    while (text && *text)
        width += utf8_take(&text) < 0x2e80 ? 7.8 : 13; /* East Asian characters are square. */
    return width;
}

ticks ticks_around(double low, double high, int wanted, double finest)
{
    const double size = fmax(fabs(low), fabs(high));
    double least = fmax(high / wanted - low / wanted, finest);
    if (!(least > 1e-13 * size && least > 1e-300))
        least = size > 1e-290 ? 0.1 * size : 1;
    const double power = pow(10, floor(log10(least))), ratio = least / power;
    const double step = power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
    /* A value that passes a tick by a rounding error earns no further step. */
    const double first = floor(low / step + 1e-3), last = fmax(ceil(high / step - 1e-3), first + 1);
    return (ticks){first * step, step, (int)(last - first) + 1};
}

tick_text ticks_text(ticks marks, int k)
{
    const double value = fabs(ticks_at(marks, k)) < 0.01 * marks.step ? 0 : ticks_at(marks, k);
    const double digits = log10(fmax(fabs(value) / marks.step, 1)) + 2;
    tick_text label;
    format_text(label.text, sizeof label.text, "%.*g", (int)fmin(fmax(digits, 8), 17), value);
    return label;
}
