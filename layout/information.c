#include "layout/information.h"

#define GAP (3.5 * DDC_MM)
#define ROW_PADDING (0.9 * DDC_MM)
#define NUMBER_WIDTH (14 * DDC_MM)
#define LOGO_HEIGHT (13 * DDC_MM)
#define LOGO_WIDTH (45 * DDC_MM)
/* A higher description would push the contents off the first page, so it follows them. */
#define SHORT_DESCRIPTION (30 * DDC_MM)
/* A higher title is set in smaller type. */
#define SHORT_TITLE (32 * DDC_MM)

static const struct
{
  DdcTextStyle heading;
  DdcColour fill;
  DdcColour bar;
} tones[] = {
  [DDC_TONE_PLAIN] = { { { DDC_FONT_BOLD, 8 }, DDC_COLOUR_INK } },
  [DDC_TONE_CAUTION] = { { { DDC_FONT_BOLD, 9.5 }, DDC_COLOUR_CAUTION },
                         DDC_COLOUR_CAUTION_TINT,
                         DDC_COLOUR_CAUTION },
  [DDC_TONE_ALERT] = { { { DDC_FONT_BOLD, 9.5 }, DDC_COLOUR_ALERT },
                       DDC_COLOUR_ALERT_TINT,
                       DDC_COLOUR_ALERT },
};

static DdcRow
field_row (DdcField field, const DdcTextStyle *style)
{
  return (DdcRow){
    .cells = { { 0,
                 ddc_flow_width (),
                 { { field.label, &ddc_style_label }, { field.value, style } } } },
  };
}

static void
add_letterhead (DdcFlow *flow, const DdcInformation *information)
{
  DdcBox logo = { 0 };
  if (information->logo != NULL)
    logo = ddc_box_fit ((DdcBox){ 0, 0, LOGO_WIDTH, LOGO_HEIGHT },
                        cairo_image_surface_get_width (information->logo),
                        cairo_image_surface_get_height (information->logo));
  double indent = information->logo != NULL ? logo.width + DDC_INSET : 0;
  DdcRow row = {
    .cells = { { indent,
                 ddc_flow_width () - indent,
                 { { information->office, &ddc_style_body } } } },
  };
  row.padding = MAX (0, (logo.height - ddc_flow_measure (flow, &row)) / 2);
  DdcPlace place = ddc_flow_add (flow, &row);
  if (information->logo != NULL)
    {
      place.box = (DdcBox){ place.box.x, place.box.y, logo.width, logo.height };
      ddc_flow_put_image (flow, place, information->logo);
    }
  ddc_flow_skip (flow, GAP);
}

static void
add_heading (DdcFlow *flow, const char *heading)
{
  DdcRow row = field_row ((DdcField){ NULL, heading }, &ddc_style_display);
  ddc_flow_add (flow, &row);
  ddc_flow_skip (flow, 2 * DDC_MM);
  ddc_flow_put_box (flow, ddc_flow_take (flow, 1.6), DDC_COLOUR_ACCENT);
}

static void
add_notice (DdcFlow *flow, const DdcNotice *notice)
{
  if (notice->columns[0].value == NULL)
    return;
  gboolean plain = notice->tone == DDC_TONE_PLAIN;
  guint count = notice->columns[1].value != NULL ? 2 : 1;
  double inset = plain ? 0 : DDC_INSET;
  double width = (ddc_flow_width () - 2 * inset - (count - 1) * 2 * DDC_INSET) / count;
  DdcRow row = {
    .padding = plain ? 0 : 2 * DDC_MM,
    .fill = tones[notice->tone].fill,
    .bar = tones[notice->tone].bar,
  };
  for (guint i = 0; i < count; i++)
    row.cells[i] = (DdcCell){ inset + i * (width + 2 * DDC_INSET),
                              width,
                              { { notice->columns[i].label, &tones[notice->tone].heading },
                                { notice->columns[i].value, &ddc_style_small } } };
  ddc_flow_skip (flow, plain ? GAP * 0.6 : GAP);
  ddc_flow_add (flow, &row);
}

static void
add_after_gap (DdcFlow *flow, double gap, DdcRow row)
{
  ddc_flow_skip (flow, gap);
  ddc_flow_add (flow, &row);
}

static void
add_contents (DdcFlow *flow, const DdcInformation *information, const gboolean present[DDC_PARTS],
              DdcInformationPlaces *places)
{
  add_after_gap (flow, GAP, ddc_style_heading_row (information->contents_heading));
  for (guint part = 0; part < DDC_PARTS; part++)
    {
      const DdcRow row = {
        .cells = { { 0,
                     ddc_flow_width () - NUMBER_WIDTH,
                     { { information->contents[part], &ddc_style_body } } } },
        .padding = ROW_PADDING,
        .rule = DDC_COLOUR_RULE,
      };
      if (present[part])
        places->contents[part] = ddc_flow_add (flow, &row);
    }
  if (information->contents_note != NULL)
    add_after_gap (flow, ROW_PADDING,
                   field_row ((DdcField){ NULL, information->contents_note }, &ddc_style_small));
}

/* The column of names is narrow unless the original's name needs more. */
static double
choose_name_width (DdcFlow *flow, const char *name)
{
  const double narrow = 45 * DDC_MM;
  const DdcRow row = { .cells = { { 0, narrow, { { name, &ddc_style_body } } } } };
  return ddc_flow_measure (flow, &row) < 3 * ddc_style_body.font.size ? narrow : 68 * DDC_MM;
}

static void
add_files (DdcFlow *flow, const DdcInformation *information, GArray *places)
{
  const double name_x = 9 * DDC_MM;
  const double name_width = choose_name_width (flow, information->files[0].name);
  const double note_x = name_x + name_width + DDC_INSET;
  add_after_gap (flow, GAP, ddc_style_heading_row (information->files_heading));
  for (guint i = 0; i < information->n_files; i++)
    {
      const DdcListedFile *file = &information->files[i];
      g_autofree char *number = g_strdup_printf ("%u.", i + 1);
      const DdcRow row = {
        .cells = {
          { 0, name_x, { { number, &ddc_style_body } } },
          { name_x, name_width, { { file->name, &ddc_style_body } } },
          { note_x, ddc_flow_width () - note_x,
            { { file->note, &ddc_style_strong }, { file->details, &ddc_style_label } } },
        },
        .padding = ROW_PADDING,
        .rule = DDC_COLOUR_RULE,
      };
      DdcPlace place = ddc_flow_add (flow, &row);
      g_array_append_val (places, place);
    }
}

void
ddc_information_add (DdcFlow *flow, const DdcInformation *information,
                     const gboolean present[DDC_PARTS], DdcInformationPlaces *places)
{
  add_letterhead (flow, information);
  add_heading (flow, information->heading);
  add_notice (flow, &information->standing);
  DdcRow title = field_row (information->title, &ddc_style_title);
  if (ddc_flow_measure (flow, &title) > SHORT_TITLE)
    title = field_row (information->title, &ddc_style_strong);
  add_after_gap (flow, GAP, title);

  DdcRow description = field_row (information->description, &ddc_style_body);
  gboolean described = information->description.value != NULL;
  gboolean briefly = described && ddc_flow_measure (flow, &description) <= SHORT_DESCRIPTION;
  if (briefly)
    add_after_gap (flow, GAP / 2, description);

  ddc_flow_skip (flow, GAP * 3 / 4);
  ddc_style_add_facts (flow, information->facts, (const double[]){ 66 * DDC_MM, 66 * DDC_MM });
  add_contents (flow, information, present, places);
  if (described && !briefly)
    add_after_gap (flow, GAP, description);
  add_files (flow, information, places->files);

  for (guint i = 0; i < DDC_NOTICES; i++)
    add_notice (flow, &information->notices[i]);
}

void
ddc_information_put_page_number (DdcFlow *flow, DdcPlace place, guint page)
{
  g_autofree char *number = g_strdup_printf ("%u", page);
  ddc_flow_put_label (flow, place, (DdcText){ number, &ddc_style_strong }, DDC_ALIGN_RIGHT);
}
