#include "pdf/metrics.h"

#include "pdf/operation.h"
#include "pdf/stream.h"

#define MAP_LIMIT (4u << 20)
#define NUMBER_COST 16
#define GLYPH_UNIT 0.001

guint
ddc_pdf_code (const char *bytes, gsize size)
{
  guint code = 0;
  for (gsize i = 0; i < size; i++)
    code = code << 8 | (guint8)bytes[i];
  return code;
}

guint
ddc_pdf_count_codes (const DdcPdfMetrics *metrics)
{
  return 1u << (8 * metrics->code_size);
}

static void
set_listed (DdcPdfMetrics *metrics, DdcPdf *pdf, guint first, qpdf_oh list, double unit,
            gint64 *budget)
{
  guint count = ddc_pdf_length (pdf, list);
  for (guint i = 0; i < count && (guint64)first + i < ddc_pdf_count_codes (metrics); i++)
    metrics->widths[first + i] =
      (float)(ddc_pdf_number (pdf, ddc_pdf_item (pdf, list, i), 0) * unit);
  *budget -= NUMBER_COST * (2 + (gint64)count);
}

static void
set_range (DdcPdfMetrics *metrics, guint first, guint last, double width, gint64 *budget)
{
  guint code = first;
  for (; code <= last && code < ddc_pdf_count_codes (metrics); code++)
    metrics->widths[code] = (float)(width * GLYPH_UNIT);
  *budget -= 3 * NUMBER_COST + (code - first) / 16;
}

/* ISO 32000-1, 9.7.4.3 */
static void
read_composite (DdcPdfMetrics *metrics, DdcPdf *pdf, qpdf_oh font, gint64 *budget)
{
  qpdf_oh inner = ddc_pdf_item (pdf, ddc_pdf_get (pdf, font, "/DescendantFonts"), 0);
  qpdf_oh list = ddc_pdf_get (pdf, inner, "/W");
  set_range (metrics, 0, G_MAXUINT, ddc_pdf_number (pdf, ddc_pdf_get (pdf, inner, "/DW"), 1000),
             budget);
  if (!ddc_pdf_is_name (pdf, ddc_pdf_get (pdf, font, "/Encoding"), "/Identity-H"))
    return;
  for (guint i = 0, count = ddc_pdf_length (pdf, list); i + 1 < count && *budget >= 0; i += 2)
    {
      guint first = ddc_pdf_unsigned (pdf, ddc_pdf_item (pdf, list, i));
      qpdf_oh next = ddc_pdf_item (pdf, list, i + 1);
      if (ddc_pdf_is (pdf, next, ot_array))
        set_listed (metrics, pdf, first, next, GLYPH_UNIT, budget);
      else
        set_range (metrics, first, ddc_pdf_unsigned (pdf, next),
                   ddc_pdf_number (pdf, ddc_pdf_item (pdf, list, ++i + 1), 0), budget);
    }
}

static void
read_simple (DdcPdfMetrics *metrics, DdcPdf *pdf, qpdf_oh font, gint64 *budget)
{
  qpdf_oh scale = ddc_pdf_item (pdf, ddc_pdf_get (pdf, font, "/FontMatrix"), 0);
  set_range (metrics, 0, G_MAXUINT, -1, budget);
  set_listed (metrics, pdf, ddc_pdf_unsigned (pdf, ddc_pdf_get (pdf, font, "/FirstChar")),
              ddc_pdf_get (pdf, font, "/Widths"), ddc_pdf_number (pdf, scale, GLYPH_UNIT), budget);
}

static guint
code_at (const DdcPdfOperation *operation, guint index)
{
  const GString *string = ddc_pdf_operand (operation, index)->string;
  return string != NULL && string->len <= 2 ? ddc_pdf_code (string->str, string->len) : G_MAXUINT;
}

/* The codes from FIRST to LAST stand for the characters from MEANING on. */
static void
note_blanks (DdcPdfMetrics *metrics, guint first, guint last, guint meaning)
{
  static const guint blanks[] = { '\t', ' ', '_', 0xa0 };
  for (gsize i = 0; i < G_N_ELEMENTS (blanks); i++)
    {
      guint64 code = (guint64)first + blanks[i] - meaning;
      if (meaning <= blanks[i] && code <= last && code < ddc_pdf_count_codes (metrics))
        metrics->blanks[code] = TRUE;
    }
}

static void
read_ranges (DdcPdfMetrics *metrics, const DdcPdfOperation *operation)
{
  for (guint i = 0; i + 2 < operation->operands->len;)
    {
      guint first = code_at (operation, i), last = code_at (operation, i + 1);
      i += 2;
      if (!ddc_pdf_operand (operation, i)->in_array)
        note_blanks (metrics, first, last, code_at (operation, i++));
      for (; ddc_pdf_operand (operation, i)->in_array; first++)
        note_blanks (metrics, first, first, code_at (operation, i++));
    }
}

/* ISO 32000-1, 9.10.3 */
static void
read_meanings (DdcPdfMetrics *metrics, DdcPdf *pdf, qpdf_oh map, gint64 *budget)
{
  g_autoptr (GByteArray) data = g_byte_array_new ();
  if (!ddc_pdf_stream_spend (pdf, map, data, MAP_LIMIT, budget) || data->len == 0)
    return;

  g_auto (DdcPdfOperation) operation = ddc_pdf_operation_begin ();
  DdcPdfCursor cursor = { (const char *)data->data, (const char *)data->data + data->len };
  while (ddc_pdf_take_operation (&cursor, &operation))
    if (g_str_equal (operation.name, "endbfrange"))
      read_ranges (metrics, &operation);
    else if (g_str_equal (operation.name, "endbfchar"))
      for (guint i = 0; i + 1 < operation.operands->len; i += 2)
        note_blanks (metrics, code_at (&operation, i), code_at (&operation, i),
                     code_at (&operation, i + 1));
}

DdcPdfMetrics *
ddc_pdf_metrics_new (DdcPdf *pdf, qpdf_oh font, gint64 *budget)
{
  gboolean is_composite = ddc_pdf_is_name (pdf, ddc_pdf_get (pdf, font, "/Subtype"), "/Type0");
  DdcPdfMetrics *metrics = g_new (DdcPdfMetrics, 1);
  metrics->code_size = is_composite ? 2 : 1;
  metrics->widths = g_new (float, ddc_pdf_count_codes (metrics));
  metrics->blanks = g_new0 (guint8, ddc_pdf_count_codes (metrics));
  (is_composite ? read_composite : read_simple) (metrics, pdf, font, budget);

  qpdf_oh map = ddc_pdf_get (pdf, font, "/ToUnicode");
  if (ddc_pdf_is (pdf, map, ot_stream))
    read_meanings (metrics, pdf, map, budget);
  else if (!is_composite)
    note_blanks (metrics, ' ', '_', ' ');
  return metrics;
}

void
ddc_pdf_metrics_free (DdcPdfMetrics *metrics)
{
  g_free (metrics->widths);
  g_free (metrics->blanks);
  g_free (metrics);
}
