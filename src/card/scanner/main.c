/* ddcard-scanner PAGE.pgm RESULT: writes the text of each QR code on the page to RESULT, ended by
 * a zero byte. It is a program of its own because zbar loads X11, D-Bus and video libraries, which
 * no other command should wait for, and so that a picture that crashes zbar costs only itself. */

#include "card/scanner/locate.h"

#include <zbar.h>

/* A patch is first brought to this side, about three pixels a module. */
#define USUAL_SIDE 350.0
#define MOST_PIXELS 40e6
/* A code with its share of the gaps between codes takes this many times its own area. */
#define WITH_GAPS 1.12
/* A code turned by 45 degrees fills half of its bounds. */
#define LEAST_SHARE 0.42

/* Each is tried in turn on a patch until it has been read. SIGMA is in pixels before scaling. */
static const struct
{
  double scale;
  double sigma;
  double amount;
} preparations[] = {
  { 2, 1.2, 1.5 }, { 1.5, 0, 0 },   { 2, 1.4, 3 },  { 2.5, 1, 2.5 },  { 1.6, 1.8, 2 },
  { 2, 1.2, 6 },   { 3, 1.6, 4.5 }, { 2, 0.6, -1 }, { 2.3, 0.9, 10 }, { 1, 0, 0 },
};

typedef struct
{
  zbar_image_scanner_t *zbar;
  GHashTable *seen;
  GString *result;
} Reader;

static double
symbol_area (const zbar_symbol_t *symbol)
{
  double twice = 0;
  unsigned corners = zbar_symbol_get_loc_size (symbol);
  for (unsigned i = 0; i < corners; i++)
    {
      unsigned next = (i + 1) % corners;
      twice += (double)zbar_symbol_get_loc_x (symbol, i) * zbar_symbol_get_loc_y (symbol, next)
               - (double)zbar_symbol_get_loc_x (symbol, next) * zbar_symbol_get_loc_y (symbol, i);
    }
  return ABS (twice) / 2;
}

/* Gives the area, in pixels, of the codes whose texts were not yet in COUNTED. */
static double
read_codes (Reader *reader, const Gray *gray, GHashTable *counted)
{
  zbar_image_t *image = zbar_image_create ();
  zbar_image_set_format (image, zbar_fourcc ('Y', '8', '0', '0'));
  zbar_image_set_size (image, (unsigned)gray->width, (unsigned)gray->height);
  zbar_image_set_data (image, gray->pixels, (gsize)gray->width * (gsize)gray->height, NULL);
  zbar_scan_image (reader->zbar, image);

  double area = 0;
  for (const zbar_symbol_t *symbol = zbar_image_first_symbol (image); symbol != NULL;
       symbol = zbar_symbol_next (symbol))
    {
      const char *text = zbar_symbol_get_data (symbol);
      if (g_hash_table_add (reader->seen, g_strdup (text)))
        g_string_append_len (reader->result, text, (gssize)strlen (text) + 1);
      if (counted != NULL && g_hash_table_add (counted, g_strdup (text)))
        area += symbol_area (symbol);
    }
  zbar_image_destroy (image);
  return area;
}

static gboolean
is_squarish (Area area)
{
  return MAX (area.width, area.height) < 1.3 * MIN (area.width, area.height);
}

/* Whether COUNT codes that cover COVERED pixels leave no room in PATCH for another. */
static gboolean
is_exhausted (Area patch, guint count, double covered)
{
  const double whole = (double)patch.width * patch.height;
  if (count == 1 && is_squarish (patch))
    return covered >= LEAST_SHARE * whole;
  return count > 0 && whole - WITH_GAPS * covered < covered / count / 2;
}

/* Whether PATCH has been read to the end. */
static gboolean
read_patch (Reader *reader, const Gray *page, Area patch, double base_scale)
{
  g_autoptr (GHashTable) counted = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  const int margin = MIN (patch.width, patch.height) / 12;
  const Area area = { patch.x - margin, patch.y - margin, patch.width + 2 * margin,
                      patch.height + 2 * margin };
  double covered = 0;
  for (gsize i = 0; i < G_N_ELEMENTS (preparations); i++)
    {
      double scale = base_scale * preparations[i].scale;
      if (scale * scale * area.width * area.height > MOST_PIXELS)
        continue;
      g_autoptr (Gray) prepared = gray_resample (page, area, scale);
      if (preparations[i].sigma > 0)
        gray_sharpen (prepared, preparations[i].sigma * preparations[i].scale,
                      preparations[i].amount);
      covered += read_codes (reader, prepared, counted) / (scale * scale);
      if (is_exhausted (patch, g_hash_table_size (counted), covered))
        return TRUE;
    }
  return FALSE;
}

static void
read_page (Reader *reader, const Gray *page)
{
  g_autoptr (GArray) patches = locate_patches (page);
  /* What a code's side would be if the picture showed a whole sheet. */
  const double expected = MAX (page->width, page->height) / 7.0;
  gboolean complete = patches->len > 0;
  for (guint i = 0; i < patches->len; i++)
    {
      Area patch = g_array_index (patches, Area, i);
      double side = MIN (patch.width, patch.height);
      gboolean single = is_squarish (patch);
      if (single && read_patch (reader, page, patch, USUAL_SIDE / side))
        continue;
      /* Several codes that touch. */
      if ((single && side < 1.5 * expected)
          || !read_patch (reader, page, patch, USUAL_SIDE / MAX (expected, USUAL_SIDE / 2)))
        complete = FALSE;
    }
  if (!complete)
    read_codes (reader, page, NULL);
}

static gboolean
scan (const char *page_path, const char *result_path, GError **error)
{
  g_autoptr (GMappedFile) mapping = g_mapped_file_new (page_path, FALSE, error);
  if (mapping == NULL)
    return FALSE;
  g_autoptr (GBytes) file = g_mapped_file_get_bytes (mapping);
  g_autoptr (Gray) page = gray_from_pgm (file);
  if (page == NULL)
    {
      g_set_error (error, G_FILE_ERROR, G_FILE_ERROR_INVAL, "%s is not a usable PGM", page_path);
      return FALSE;
    }

  g_autoptr (GHashTable) seen = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr (GString) result = g_string_new (NULL);
  Reader reader = { zbar_image_scanner_create (), seen, result };
  zbar_image_scanner_set_config (reader.zbar, ZBAR_NONE, ZBAR_CFG_ENABLE, 0);
  zbar_image_scanner_set_config (reader.zbar, ZBAR_QRCODE, ZBAR_CFG_ENABLE, 1);
  read_page (&reader, page);
  zbar_image_scanner_destroy (reader.zbar);
  return g_file_set_contents_full (result_path, result->str, (gssize)result->len,
                                   G_FILE_SET_CONTENTS_CONSISTENT, 0600, error);
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;
  if (argc == 3 && scan (argv[1], argv[2], &error))
    return 0;
  g_printerr ("%s\n", error != NULL ? error->message : "Usage: ddcard-scanner PAGE.pgm RESULT");
  return 1;
}
