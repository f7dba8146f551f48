/* An existing PDF opened with qpdf, and forgiving access to its objects. The handle 0 stands for an
 * absent or null object: every call here takes it, and gives it for a value of the wrong type.
 * Handles live as long as the file. A file is used by one thread at a time. */
#pragma once

#include "base/content.h"
#include "pdf/xref.h"

#include <qpdf/qpdf-c.h>

/* The deepest name tree, page tree or chain of form fields. */
#define DDC_PDF_DEPTH_LIMIT 64

typedef struct
{
  qpdf_data qpdf;
  qpdf_oh root;
  DdcContent *content; /* the file, without any rubbish after its end */
  GBytes *bytes;       /* the same, mapped */
  gboolean had_rubbish;
  gboolean is_mapped;
  gsize touched; /* how much of the mapping may be in memory */
  DdcXref *xref;
  gboolean forbids_repair; /* it could lead qpdf to an object stream that nobody has measured */
  /* While IS_WATCHED, a reference that is null to qpdf but not to every viewer sets MISSED_OBJECT.
   */
  gboolean is_watched, missed_object;
} DdcPdf;

/* Whether FILE has a PDF header where viewers look for one. */
gboolean ddc_pdf_recognise (DdcContent *file);

/* Repairs what viewers repair. A file that needs a password is DDC_ERROR_UNSUPPORTED, one beyond
 * repair DDC_ERROR_INPUT. */
DdcPdf *ddc_pdf_open (DdcContent *file, GError **error);
void ddc_pdf_free (DdcPdf *pdf);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcPdf, ddc_pdf_free)

/* Notes that SIZE bytes were read at one place of the file, and now and then gives their memory
 * back. */
void ddc_pdf_note_read (DdcPdf *pdf, gsize size);
/* Whether some object is not where the cross-references say. Given a BUDGET for
 * ddc_xref_take_resolved, also whether one refers to an object that does not exist. */
gboolean ddc_pdf_has_unsound_object (DdcPdf *pdf, guint64 *budget);
/* The second ends all handles made since the first, which keeps a long walk small. */
qpdf_oh ddc_pdf_begin_handles (DdcPdf *pdf);
void ddc_pdf_end_handles (DdcPdf *pdf, qpdf_oh first);

/* FALSE if a call of qpdf has failed since the last check. */
gboolean ddc_pdf_check (DdcPdf *pdf, GError **error);
/* The first repair made since the last call that another reader might make differently, or NULL. */
char *ddc_pdf_take_damage (DdcPdf *pdf);

/* The value of KEY, such as "/Type", in a dictionary or in a stream's dictionary. */
qpdf_oh ddc_pdf_get (DdcPdf *pdf, qpdf_oh object, const char *key);
/* The same, looked for in the chain of /Parent too. */
qpdf_oh ddc_pdf_get_inherited (DdcPdf *pdf, qpdf_oh object, const char *key);
/* The keys of a dictionary; never NULL. */
GStrv ddc_pdf_keys (DdcPdf *pdf, qpdf_oh dictionary);
guint ddc_pdf_length (DdcPdf *pdf, qpdf_oh array);
qpdf_oh ddc_pdf_item (DdcPdf *pdf, qpdf_oh array, guint index);

gboolean ddc_pdf_is (DdcPdf *pdf, qpdf_oh object, enum qpdf_object_type_e type);
gboolean ddc_pdf_is_name (DdcPdf *pdf, qpdf_oh object, const char *name);
gboolean ddc_pdf_is_true (DdcPdf *pdf, qpdf_oh object);
/* The object number; 0 for a direct object. */
guint ddc_pdf_id (DdcPdf *pdf, qpdf_oh object);
double ddc_pdf_number (DdcPdf *pdf, qpdf_oh object, double fallback);
/* A number that serves as a count or as flags; 0 for anything else. */
guint ddc_pdf_unsigned (DdcPdf *pdf, qpdf_oh object);
/* The first COUNT items of an array, if they are all numbers. */
gboolean ddc_pdf_numbers (DdcPdf *pdf, qpdf_oh array, double *numbers, guint count);
/* The bytes of a string, or NULL. */
GBytes *ddc_pdf_string (DdcPdf *pdf, qpdf_oh object);
/* A text string, or a name without its slash, as valid UTF-8; or NULL. */
char *ddc_pdf_text (DdcPdf *pdf, qpdf_oh object);

/* The page objects in order, as an array of qpdf_oh. More than LIMIT is DDC_ERROR_UNSUPPORTED. */
GArray *ddc_pdf_list_pages (DdcPdf *pdf, guint limit, GError **error);
