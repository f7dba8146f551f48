#include "testca/program/command.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/time.h"

gboolean
command_fail_usage (const Command *command, GError **error)
{
  return ddc_fail (error, DDC_ERROR_USAGE, _ ("Usage: ddcard-testca %s %s"), command->name,
                   command->operands);
}

GStrv
command_parse (const Command *command, const GOptionEntry *options, GStrv arguments, guint count,
               GError **error)
{
  g_autofree char *name = g_strconcat ("ddcard-testca ", command->name, NULL);
  g_autoptr (GOptionContext) context = g_option_context_new (command->operands);
  g_auto (GStrv) rest = g_strdupv (arguments);
  g_autoptr (GError) cause = NULL;

  g_set_prgname (name);
  g_option_context_set_summary (context, _ (command->summary));
  if (options != NULL)
    g_option_context_add_main_entries (context, options, NULL);
  if (!g_option_context_parse_strv (context, &rest, &cause))
    {
      g_autofree char *shown = ddc_text_printable (cause->message);
      ddc_fail (error, DDC_ERROR_USAGE, "%s", shown);
      return NULL;
    }
  if (g_strv_length (rest) != count + 1)
    {
      command_fail_usage (command, error);
      return NULL;
    }
  return g_strdupv (rest + 1);
}

gboolean
command_choose (const Choice *choices, const char *word, int *value, GError **error)
{
  g_autoptr (GString) words = g_string_new (NULL);

  for (const Choice *choice = choices; choice->word != NULL; choice++)
    {
      *value = choice->value;
      if (word == NULL || g_ascii_strcasecmp (word, choice->word) == 0)
        return TRUE;
      g_string_append_printf (words, "%s%s", words->len > 0 ? ", " : "", choice->word);
    }

  g_autofree char *shown = ddc_text_printable (word);
  return ddc_fail (error, DDC_ERROR_USAGE, _ ("\"%s\" is not one of: %s."), shown, words->str);
}

gboolean
command_choose_store (const char *word, DdcPracticeStore *store, GError **error)
{
  static const Choice stores[] = {
    { "auto", DDC_PRACTICE_STORE_AUTO },
    { "own", DDC_PRACTICE_STORE_OWN },
    { "softhsm", DDC_PRACTICE_STORE_SOFTHSM },
    { NULL },
  };
  int value = 0;

  if (!command_choose (stores, word, &value, error))
    return FALSE;
  *store = (DdcPracticeStore)value;
  return TRUE;
}

gboolean
command_parse_time (const char *text, DdcTime *time, GError **error)
{
  if (text == NULL)
    return TRUE;

  g_autofree char *shown = ddc_text_printable (text);
  *time = ddc_time_parse (text);
  return *time != DDC_TIME_NONE
         || ddc_fail (error, DDC_ERROR_USAGE,
                      _ ("\"%s\" is not a time. Write it like 2030-01-31T09:00:00+05:00."), shown);
}
