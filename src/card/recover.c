#include "card/recover.h"

#include "base/error.h"
#include "base/i18n.h"
#include "card/qr.h"
#include "card/scan.h"

#define MOST_ID_LENGTH 64
#define MOST_SIGNATURES 500

static void
recovered_free (gpointer data)
{
  DdcRecovered *recovered = data;
  g_free (recovered->id);
  g_free (recovered->file_name);
  g_array_unref (recovered->missing);
  g_clear_pointer (&recovered->signature, g_bytes_unref);
  g_free (recovered->problem);
  g_free (recovered);
}

/* Shorter identifiers come first, which puts numbers in their order. */
static int
compare_signatures (const DdcQrPart *a, const DdcQrPart *b)
{
  if (strlen (a->sign_id) != strlen (b->sign_id))
    return strlen (a->sign_id) < strlen (b->sign_id) ? -1 : 1;
  int order = strcmp (a->sign_id, b->sign_id);
  return order != 0 ? order : (int)a->total - (int)b->total;
}

static int
compare_parts (gconstpointer a, gconstpointer b)
{
  return compare_signatures (*(const DdcQrPart *const *)a, *(const DdcQrPart *const *)b);
}

/* Anyone can print a code, so only letters, digits, "-" and "_" reach the file system. */
static char *
make_safe (const char *sign_id)
{
  char *id = g_strndup (*sign_id != '\0' ? sign_id : "_", MOST_ID_LENGTH);
  g_strcanon (id, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "-_", '_');
  if (*id == '-')
    *id = '_';
  return id;
}

static char *
choose_file_name (const char *id, GHashTable *taken)
{
  char *name = g_strconcat (id, ".cms", NULL);
  for (guint copy = 2; !g_hash_table_add (taken, g_ascii_strdown (name, -1)); copy++)
    {
      g_free (name);
      name = g_strdup_printf ("%s-%u.cms", id, copy);
    }
  return name;
}

/* Such as "2, 5-7". */
static char *
list_numbers (const GArray *numbers)
{
  GString *list = g_string_new (NULL);
  const guint *number = &g_array_index (numbers, guint, 0);
  for (guint first = 0, last = 0; first < numbers->len; first = ++last)
    {
      while (last + 1 < numbers->len && number[last + 1] == number[last] + 1)
        last++;
      g_string_append_printf (list, "%s%u", first > 0 ? ", " : "", number[first]);
      if (last > first)
        g_string_append_printf (list, "-%u", number[last]);
    }
  return g_string_free (list, FALSE);
}

static char *
explain (const DdcRecovered *recovered, gboolean mixed)
{
  if (recovered->signature != NULL)
    return g_strdup ("");
  if (mixed || recovered->missing->len == 0)
    return g_strdup_printf (_ ("The QR codes of signature %s do not fit together. If the scans are "
                               "of several cards, recover each card by itself."),
                            recovered->id);
  g_autofree char *numbers = list_numbers (recovered->missing);
  return g_strdup_printf (
    _ ("Of the %1$u QR codes of signature %2$s, these were not read: %3$s. "
       "Scan them again at 300 dpi or more, and give all the scans together."),
    recovered->total, recovered->id, numbers);
}

/* PARTS have one signId and one total. */
static DdcRecovered *
rebuild (const DdcQrPart *const *parts, guint count, GHashTable *taken)
{
  const guint total = parts[0]->total;
  g_autofree const char **pieces = g_new0 (const char *, total + 1);
  gboolean mixed = FALSE;
  for (guint i = 0; i < count; i++)
    {
      const char **piece = &pieces[parts[i]->index];
      mixed |= *piece != NULL && strcmp (*piece, parts[i]->data) != 0;
      *piece = parts[i]->data;
    }

  DdcRecovered *recovered = g_new0 (DdcRecovered, 1);
  recovered->id = make_safe (parts[0]->sign_id);
  recovered->file_name = choose_file_name (recovered->id, taken);
  recovered->total = total;
  recovered->missing = g_array_new (FALSE, FALSE, sizeof (guint));
  const guint first = pieces[0] != NULL && pieces[total] == NULL ? 0 : 1;
  g_autoptr (GString) data = g_string_new (NULL);
  for (guint number = 1; number <= total; number++)
    if (pieces[first + number - 1] != NULL)
      g_string_append (data, pieces[first + number - 1]);
    else
      g_array_append_val (recovered->missing, number);

  if (!mixed && recovered->missing->len == 0)
    recovered->signature = ddc_qr_unpack (data->str, parts[0]->sign_id);
  recovered->problem = explain (recovered, mixed);
  return recovered;
}

GPtrArray *
ddc_card_recover_texts (const GPtrArray *texts)
{
  g_autoptr (GPtrArray) found = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_qr_part_free);
  for (guint i = 0; i < texts->len; i++)
    {
      DdcQrPart *part = ddc_qr_part_parse (texts->pdata[i], strlen (texts->pdata[i]));
      if (part != NULL)
        g_ptr_array_add (found, part);
    }
  g_ptr_array_sort (found, compare_parts);

  const DdcQrPart *const *parts = (const DdcQrPart *const *)found->pdata;
  g_autoptr (GHashTable) taken = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  GPtrArray *signatures = g_ptr_array_new_with_free_func (recovered_free);
  for (guint start = 0, end = 0; start < found->len; start = end)
    {
      while (end < found->len && compare_signatures (parts[start], parts[end]) == 0)
        end++;
      g_ptr_array_add (signatures, rebuild (parts + start, end - start, taken));
    }
  return signatures;
}

/* Cards number their signatures from 1, so a gap hints at a page that was not scanned. */
static void
warn_of_gaps (const GPtrArray *signatures, GPtrArray *warnings)
{
  g_autoptr (GArray) unseen = g_array_new (FALSE, FALSE, sizeof (guint));
  guint next = 1;
  for (guint i = 0; i < signatures->len; i++)
    {
      const DdcRecovered *recovered = signatures->pdata[i];
      guint64 number = 0;
      if (!g_ascii_string_to_unsigned (recovered->id, 10, 1, MOST_SIGNATURES, &number, NULL))
        return;
      for (; next <= number; next++)
        if (next < number)
          g_array_append_val (unseen, next);
    }
  if (unseen->len == 0)
    return;
  g_autofree char *numbers = list_numbers (unseen);
  g_ptr_array_add (warnings,
                   g_strdup_printf (_ ("No QR code was read of the signatures with these numbers: "
                                       "%s. If the card lists them, scan their pages too."),
                                    numbers));
}

GPtrArray *
ddc_card_recover (const char *const *paths, GPtrArray *warnings, GCancellable *cancellable,
                  GError **error)
{
  g_autoptr (GPtrArray) texts = g_ptr_array_new_with_free_func (g_free);
  for (const char *const *path = paths; *path != NULL; path++)
    {
      guint before = texts->len;
      if (!ddc_scan_file (*path, texts, warnings, cancellable, error))
        return NULL;
      g_autofree char *shown = ddc_text_printable (*path);
      if (texts->len == before && paths[1] != NULL)
        g_ptr_array_add (warnings, g_strdup_printf (_ ("No QR code was read in %s."), shown));
    }

  g_autoptr (GPtrArray) signatures = ddc_card_recover_texts (texts);
  if (signatures->len == 0)
    {
      ddc_fail (error, DDC_ERROR_INPUT,
                _ ("No QR code of a signature was read. Scan the card's signature pages flat, in "
                   "grey or colour, at 300 dpi or more."));
      return NULL;
    }
  warn_of_gaps (signatures, warnings);
  return g_steal_pointer (&signatures);
}
