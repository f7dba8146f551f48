/* Where our own files are: installed, or in the build tree when the program runs from there. */
#pragma once

#include <glib.h>

typedef enum
{
  DDC_RESOURCE_DATA,      /* NAME below data/ in the source tree */
  DDC_RESOURCE_CATALOGUE, /* a compiled message catalogue */
  DDC_RESOURCE_HELPER,    /* a program of pkglibexec_PROGRAMS */
  DDC_RESOURCE_MODULE,    /* a loadable module of pkglib_LTLIBRARIES, with its ".so" */
} DdcResourceKind;

char *ddc_resource_path (DdcResourceKind kind, const char *name);
