#include "layout/signature.h"

#include "layout/qr.h"

#define GAP (2.2 * DDC_MM)
#define LABEL_WIDTH (46 * DDC_MM)
#define CAPTION_HEIGHT 8.5
/* Between neighbouring codes, in modules: more than a quiet zone, for the ink that spreads. */
#define GUTTER 7
/* With four codes in a row a module is 0.35 mm, which a scan at 200 dpi still resolves. */
#define MOST_COLUMNS 4
#define FEWEST_COLUMNS 3

static void
add_head (DdcFlow *flow, const char *kicker, const char *signer)
{
  const DdcRow row = {
    .cells = { { 0,
                 ddc_flow_width (),
                 { { kicker, &ddc_style_kicker }, { signer, &ddc_style_title } } } },
  };
  ddc_flow_add (flow, &row);
  ddc_flow_skip (flow, GAP);
}

static void
add_table (DdcFlow *flow, const DdcTable *table)
{
  const double value_x = LABEL_WIDTH + 2 * DDC_MM;
  DdcRow heading = ddc_style_heading_row (table->heading);
  ddc_flow_skip (flow, GAP);
  ddc_flow_add (flow, &heading);
  ddc_flow_skip (flow, 1);
  for (const DdcField *field = table->fields; field < table->fields + DDC_TABLE_FIELDS; field++)
    {
      const DdcRow row = {
        .cells = {
          { 0, LABEL_WIDTH, { { field->label, &ddc_style_label } } },
          { value_x, ddc_flow_width () - value_x, { { field->value, &ddc_style_small } } },
        },
        .padding = 0.7,
      };
      if (field->value != NULL && *field->value != '\0')
        ddc_flow_add (flow, &row);
    }
}

static double
module_size (guint columns)
{
  return ddc_flow_width () / (columns * DDC_QR_MODULES + (columns - 1) * GUTTER);
}

static double
row_height (guint columns)
{
  return module_size (columns) * (DDC_QR_MODULES + 2 * DDC_QR_QUIET_MODULES) + CAPTION_HEIGHT;
}

static gboolean
codes_fit (guint count, guint columns, double room)
{
  guint rows = (count + columns - 1) / columns;
  return rows * row_height (columns) <= room;
}

static void
put_code (DdcFlow *flow, DdcPlace row, guint columns, const GPtrArray *stencils, guint index)
{
  const double module = module_size (columns);
  const double side = DDC_QR_MODULES * module;
  const double quiet = DDC_QR_QUIET_MODULES * module;
  DdcBox symbol = { row.box.x + (index % columns) * (side + GUTTER * module), row.box.y + quiet,
                    side, side };
  DdcBox below = { symbol.x, symbol.y + side + quiet, side, CAPTION_HEIGHT };
  g_autofree char *caption = g_strdup_printf ("%u / %u", index + 1, stencils->len);
  ddc_flow_put_stencil (flow, (DdcPlace){ row.page, symbol }, stencils->pdata[index]);
  ddc_flow_put_label (flow, (DdcPlace){ row.page, below }, (DdcText){ caption, &ddc_style_label },
                      DDC_ALIGN_CENTRE);
}

static void
add_codes (DdcFlow *flow, const DdcSignatureSheet *sheet)
{
  guint count = 0;
  while (sheet->codes != NULL && sheet->codes[count] != NULL)
    count++;
  DdcRow heading = ddc_style_heading_row (sheet->codes_heading);
  const DdcRow note = {
    .cells = { { 0, ddc_flow_width (), { { sheet->codes_note, &ddc_style_small } } } },
    .padding = 1.7,
  };
  const double introduction = ddc_flow_measure (flow, &heading) + ddc_flow_measure (flow, &note);

  /* Codes that stay together are scanned in one go. */
  ddc_flow_skip (flow, GAP);
  if (count > 0 && !codes_fit (count, MOST_COLUMNS, ddc_flow_room (flow) - introduction))
    {
      ddc_flow_break (flow);
      add_head (flow, sheet->continuation, sheet->signer);
    }
  guint columns = codes_fit (count, FEWEST_COLUMNS, ddc_flow_room (flow) - introduction)
                    ? FEWEST_COLUMNS
                    : MOST_COLUMNS;
  ddc_flow_add (flow, &heading);
  ddc_flow_add (flow, &note);

  g_autoptr (GPtrArray) stencils = ddc_qr_stencils (sheet->codes, count);
  DdcPlace row = { 0 };
  for (guint i = 0; i < count; i++)
    {
      if (i % columns == 0 && row_height (columns) > ddc_flow_room (flow))
        {
          ddc_flow_break (flow);
          add_head (flow, sheet->continuation, NULL);
        }
      if (i % columns == 0)
        row = ddc_flow_take (flow, row_height (columns));
      put_code (flow, row, columns, stencils, i);
    }
}

guint
ddc_signature_sheet_add (DdcFlow *flow, const DdcSignatureSheet *sheet)
{
  ddc_flow_break (flow);
  guint first_page = ddc_flow_n_pages (flow) - 1;
  add_head (flow, sheet->number, sheet->signer);
  for (guint i = 0; i < DDC_FACT_ROWS; i++)
    ddc_style_add_facts (flow, sheet->facts[i], (const double[]){ 40 * DDC_MM, 68 * DDC_MM });
  for (guint i = 0; i < DDC_TABLES; i++)
    if (sheet->tables[i].heading != NULL)
      add_table (flow, &sheet->tables[i]);
  if (sheet->codes_heading != NULL)
    add_codes (flow, sheet);
  return first_page;
}
