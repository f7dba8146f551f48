#include "layout/signature.h"

#include "layout/qr.h"

#define GAP (2.2 * DDC_MM)
#define LABEL_WIDTH (46 * DDC_MM)
#define CAPTION_HEIGHT 8.5
/* Between neighbouring codes, in modules: more than a quiet zone, for the ink that spreads. */
#define GUTTER 7
#define MOST_COLUMNS 4
#define FEWEST_COLUMNS 3
/* Four codes in a row have modules of 0.35 mm. To stay on the signature's page they may shrink to
 * this, which a scan at 200 dpi still resolves. */
#define LEAST_MODULE (0.31 * DDC_MM)
#define MODULES_DOWN (DDC_QR_MODULES + 2 * DDC_QR_QUIET_MODULES)

typedef struct
{
  guint columns;
  double module;
} Grid;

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

static Grid
full_width_grid (guint columns)
{
  return (Grid){ columns, ddc_flow_width () / (columns * DDC_QR_MODULES + (columns - 1) * GUTTER) };
}

static double
row_height (Grid grid)
{
  return grid.module * MODULES_DOWN + CAPTION_HEIGHT;
}

/* The grid with the largest modules in which COUNT codes, at least one, take less than ROOM. */
static Grid
fit_grid (guint count, double room)
{
  Grid best = { 0 };
  for (guint columns = FEWEST_COLUMNS; columns <= MOST_COLUMNS; columns++)
    {
      const guint rows = (count + columns - 1) / columns;
      Grid grid = full_width_grid (columns);
      grid.module = MIN (grid.module, ((room - 1) / rows - CAPTION_HEIGHT) / MODULES_DOWN);
      if (grid.module > best.module)
        best = grid;
    }
  return best;
}

static guint
count_codes (const char *const *codes)
{
  guint count = 0;
  while (codes != NULL && codes[count] != NULL)
    count++;
  return count;
}

static void
put_code (DdcFlow *flow, DdcPlace row, Grid grid, const char *const *codes, guint index,
          GArray *places)
{
  const double side = DDC_QR_MODULES * grid.module;
  const double quiet = DDC_QR_QUIET_MODULES * grid.module;
  const double step = (row.box.width - side) / (grid.columns - 1);
  DdcBox symbol = { row.box.x + (index % grid.columns) * step, row.box.y + quiet, side, side };
  DdcBox below = { symbol.x, symbol.y + side + quiet, side, CAPTION_HEIGHT };
  g_autofree char *caption = g_strdup_printf ("%u / %u", index + 1, count_codes (codes));
  const DdcCodePlace place = { row.page, symbol, codes[index] };
  g_array_append_val (places, place);
  ddc_flow_put_label (flow, (DdcPlace){ row.page, below }, (DdcText){ caption, &ddc_style_label },
                      DDC_ALIGN_CENTRE);
}

/* Codes that stay together are scanned in one go, so they all move to a new page unless they all
 * fit under an INTRODUCTION of that height. */
static Grid
make_room (DdcFlow *flow, const DdcSignatureSheet *sheet, guint count, double introduction)
{
  Grid grid = fit_grid (count, ddc_flow_room (flow) - introduction);
  if (grid.module >= LEAST_MODULE)
    return grid;
  ddc_flow_break (flow);
  add_head (flow, sheet->continuation, sheet->signer);
  grid = fit_grid (count, ddc_flow_room (flow) - introduction);
  return grid.module >= LEAST_MODULE ? grid : full_width_grid (MOST_COLUMNS);
}

static void
add_codes (DdcFlow *flow, const DdcSignatureSheet *sheet, GArray *places)
{
  const guint count = count_codes (sheet->codes);
  const DdcRow heading = ddc_style_heading_row (sheet->codes_heading);
  const DdcRow note = {
    .cells = { { 0, ddc_flow_width (), { { sheet->codes_note, &ddc_style_small } } } },
    .padding = 1.7,
  };
  const double introduction = ddc_flow_measure (flow, &heading) + ddc_flow_measure (flow, &note);
  ddc_flow_skip (flow, GAP);
  const Grid grid =
    count > 0 ? make_room (flow, sheet, count, introduction) : full_width_grid (MOST_COLUMNS);
  ddc_flow_add (flow, &heading);
  ddc_flow_add (flow, &note);

  for (guint first = 0; first < count; first += grid.columns)
    {
      if (row_height (grid) > ddc_flow_room (flow))
        {
          ddc_flow_break (flow);
          add_head (flow, sheet->continuation, NULL);
        }
      const DdcPlace row = ddc_flow_take (flow, row_height (grid));
      for (guint i = first; i < MIN (count, first + grid.columns); i++)
        put_code (flow, row, grid, sheet->codes, i, places);
    }
}

guint
ddc_signature_sheet_add (DdcFlow *flow, const DdcSignatureSheet *sheet, GArray *places)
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
    add_codes (flow, sheet, places);
  return first_page;
}
