/* Whether this computer is ready to sign, in plain words, with what needs mending first. */
#include "gui/screens.h"

/* Advice that names this command is replaced by a button that does the same. */
#define TRUST_COMMAND "ddcard trust update"

typedef struct
{
  Screen screen;
  GPtrArray *findings; /* NULL at first */
} Doctor;

typedef struct
{
  Job job;
  GPtrArray *findings;
} Examination;

static const struct
{
  Tone tone;
  const char *title;
  const char *word; /* for the report */
} healths[] = {
  [DDC_HEALTH_GOOD] = { TONE_GOOD, N_ ("This computer is ready to sign"), "good" },
  [DDC_HEALTH_WARNING] = { TONE_DOUBT, N_ ("Some things need attention"), "warning" },
  [DDC_HEALTH_PROBLEM] = { TONE_BAD, N_ ("Signing will fail until this is mended"), "problem" },
};

static void
examination_work (Job *job)
{
  ((Examination *)job)->findings = ddc_doctor (job->context, job->cancellable, &job->error);
}

static int
compare_urgency (gconstpointer a, gconstpointer b)
{
  return (int)(*(const DdcFinding *const *)b)->health
         - (int)(*(const DdcFinding *const *)a)->health;
}

static void
examination_done (Job *job)
{
  Doctor *self = job->owner;
  GPtrArray *findings = g_steal_pointer (&((Examination *)job)->findings);
  if (findings == NULL)
    {
      screen_close (&self->screen);
      return;
    }
  g_clear_pointer (&self->findings, g_ptr_array_unref);
  g_ptr_array_sort (findings, compare_urgency);
  self->findings = findings;
}

static void
examination_clear (Job *job)
{
  g_clear_pointer (&((Examination *)job)->findings, g_ptr_array_unref);
}

static void
examine (Screen *screen)
{
  static const JobType type = { sizeof (Examination), examination_work, examination_done,
                                examination_clear };
  screen_run (screen, screen_new_job (screen, &type), N_ ("Checking this computer…"));
}

static void
on_copy (Doctor *self)
{
  g_autoptr (GString) report = g_string_new (NULL);
  g_string_printf (report, "ddcard %s\n", ddc_version ());
  for (guint i = 0; i < self->findings->len; i++)
    {
      const DdcFinding *finding = self->findings->pdata[i];
      g_string_append_printf (report, "%s, %s: %s\n", finding->topic, healths[finding->health].word,
                              finding->summary);
      for (GStrv detail = finding->details; *detail != NULL; detail++)
        g_string_append_printf (report, "    %s\n", *detail);
    }
  g_autofree char *text = g_utf8_make_valid (report->str, -1);
  gdk_clipboard_set_text (gtk_widget_get_clipboard (self->screen.shell->frame), text);
  shell_toast (self->screen.shell, _ ("Copied. It holds no personal data."));
}

static GtkWidget *
build (Screen *screen)
{
  Doctor *self = (Doctor *)screen;
  DdcHealth worst = ((const DdcFinding *)self->findings->pdata[0])->health;
  GtkWidget *content = ui_column (10);
  ui_add (content,
          ui_heading (ui_tone_icon (healths[worst].tone, "emblem"), _ (healths[worst].title)));

  GtkWidget *card = NULL;
  for (guint i = 0; i < self->findings->len; i++)
    {
      const DdcFinding *finding = self->findings->pdata[i];
      const DdcFinding *previous = i > 0 ? self->findings->pdata[i - 1] : NULL;
      if (previous == NULL || previous->health != DDC_HEALTH_GOOD)
        card = ui_add (content, ui_card ());
      g_autofree char *summary = ddc_text_printable (finding->summary);
      ui_add (card, ui_status (healths[finding->health].tone, summary, "icon-only"));
      if (strstr (finding->advice, TRUST_COMMAND) == NULL)
        ui_add_field (card, _ ("What to do"), finding->advice);
      else
        gtk_widget_set_halign (
          ui_add (card, ui_button ("update-trust", _ ("Download"),
                                   G_CALLBACK (settings_update_trust), screen)),
          GTK_ALIGN_START);
    }

  GtkWidget *actions = ui_row (8);
  ui_add (actions, ui_button ("copy", _ ("Copy for Support"), G_CALLBACK (on_copy), self));
  ui_add (actions, ui_button ("again", _ ("Check Again"), G_CALLBACK (examine), screen));
  ui_add (actions, ui_main_button ("done", _ ("Done"), G_CALLBACK (screen_close), screen));
  return ui_page (content, actions);
}

static void
clear (Screen *screen)
{
  g_clear_pointer (&((Doctor *)screen)->findings, g_ptr_array_unref);
}

void
doctor_show (Shell *shell)
{
  static const ScreenType type = {
    "doctor", sizeof (Doctor), N_ ("Check This Computer"),  NULL,
    build,    clear,           .language_changed = examine,
  };
  examine (shell_top (shell)->type == &type ? shell_top (shell) : shell_push (shell, &type));
}
