/* Text and binary data inside XML, for VTU and SVG. */
#ifndef LIB_DGMESH_IO_XML_H
#define LIB_DGMESH_IO_XML_H

#include "common/output.h"

/* Any bytes, made fit for an element or a quoted attribute. */
void xml_text(output *out, const char *text);

void xml_base64(output *out, const void *bytes, int64_t size);

#endif
