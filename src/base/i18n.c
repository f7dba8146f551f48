/* The catalogues are ordinary gettext files. They are read here because the C library translates
 * only into one language at a time, and only where a locale is installed. */
#include "base/i18n.h"

#include "base/resource.h"

#include <string.h>

#define MO_MAGIC 0x950412deU

typedef struct
{
  char *data;
  gsize size;
  guint32 count;
  guint32 originals; /* offsets of the two tables of (length, offset) */
  guint32 translations;
} Catalogue;

static const char *const codes[] = {
  [DDC_LANGUAGE_EN] = "en",
  [DDC_LANGUAGE_RU] = "ru",
  [DDC_LANGUAGE_KK] = "kk",
};

static int current_language = -1;

static DdcLanguage
language_from_environment (void)
{
  static const char *const variables[] = { "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG" };
  for (gsize i = 0; i < G_N_ELEMENTS (variables); i++)
    {
      const char *value = g_getenv (variables[i]);
      if (value == NULL || *value == '\0')
        continue;

      g_auto (GStrv) names = g_strsplit (value, ":", -1);
      for (char **name = names; *name != NULL; name++)
        for (DdcLanguage language = 0; language < G_N_ELEMENTS (codes); language++)
          if (g_ascii_strncasecmp (*name, codes[language], 2) == 0 && !g_ascii_isalpha ((*name)[2]))
            return language;
      /* LANGUAGE is a list of wishes; any other variable has the last word. */
      if (i > 0)
        break;
    }
  return DDC_LANGUAGE_EN;
}

DdcLanguage
ddc_language_get (void)
{
  if (g_atomic_int_get (&current_language) < 0)
    g_atomic_int_compare_and_exchange (&current_language, -1, (int)language_from_environment ());
  return (DdcLanguage)g_atomic_int_get (&current_language);
}

void
ddc_language_set (DdcLanguage language)
{
  g_return_if_fail (language < G_N_ELEMENTS (codes));
  g_atomic_int_set (&current_language, (int)language);
}

static guint32
word_at (const Catalogue *catalogue, gsize offset)
{
  guint32 word = 0;
  if (offset + sizeof word <= catalogue->size)
    memcpy (&word, catalogue->data + offset, sizeof word);
  return word;
}

static const char *
string_at (const Catalogue *catalogue, guint32 table, gsize index, gsize *size)
{
  gsize offset = word_at (catalogue, table + 8 * index + 4);
  *size = word_at (catalogue, table + 8 * index);
  if (offset + *size < catalogue->size)
    return catalogue->data + offset;
  *size = 0;
  return "";
}

static const Catalogue *
get_catalogue (DdcLanguage language)
{
  static Catalogue catalogues[G_N_ELEMENTS (codes)];
  static gsize once[G_N_ELEMENTS (codes)];

  Catalogue *catalogue = &catalogues[language];
  if (g_once_init_enter (&once[language]))
    {
      g_autofree char *name = g_strconcat (codes[language], "/LC_MESSAGES/ddcard.mo", NULL);
      g_autofree char *path = ddc_resource_path (DDC_RESOURCE_CATALOGUE, name);
      if (g_file_get_contents (path, &catalogue->data, &catalogue->size, NULL)
          && word_at (catalogue, 0) == MO_MAGIC)
        {
          catalogue->count = word_at (catalogue, 8);
          catalogue->originals = word_at (catalogue, 12);
          catalogue->translations = word_at (catalogue, 16);
        }
      g_once_init_leave (&once[language], 1);
    }
  return catalogue;
}

/* The forms of MESSAGE, one after another with NULs between them; NULL if there are none. */
static const char *
look_up (DdcLanguage language, const char *message, gsize *size)
{
  if (language == DDC_LANGUAGE_EN || language >= G_N_ELEMENTS (codes) || *message == '\0')
    return NULL;

  const Catalogue *catalogue = get_catalogue (language);
  for (gsize low = 0, high = catalogue->count; low < high;)
    {
      gsize middle = (low + high) / 2;
      int order = strcmp (message, string_at (catalogue, catalogue->originals, middle, size));
      if (order == 0)
        return string_at (catalogue, catalogue->translations, middle, size);
      if (order < 0)
        high = middle;
      else
        low = middle + 1;
    }
  return NULL;
}

const char *
ddc_translate (DdcLanguage language, const char *message)
{
  gsize size = 0;
  const char *translation = look_up (language, message, &size);
  return translation != NULL ? translation : message;
}

/* The same rules as in the catalogues' headers. */
static guint
plural_form (DdcLanguage language, guint64 count)
{
  if (language != DDC_LANGUAGE_RU)
    return count == 1 ? 0 : 1;
  if (count % 100 >= 11 && count % 100 <= 14)
    return 2;
  if (count % 10 == 1)
    return 0;
  return count % 10 >= 2 && count % 10 <= 4 ? 1 : 2;
}

const char *
ddc_translate_plural (DdcLanguage language, const char *one, const char *many, guint64 count)
{
  gsize size = 0;
  const char *forms = look_up (language, one, &size);
  if (forms == NULL)
    return count == 1 ? one : many;

  const char *form = forms;
  for (guint skip = plural_form (language, count); skip > 0; skip--)
    if (form + strlen (form) < forms + size)
      form += strlen (form) + 1;
  return form;
}
