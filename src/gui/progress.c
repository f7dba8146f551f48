#include "gui/screens.h"

#define REFRESH_MILLISECONDS 100

typedef struct
{
  Screen *screen;
  GtkLabel *step;
  GtkLabel *count;
  GtkProgressBar *bar;
  guint timer;
} Progress;

static gboolean
refresh (gpointer data)
{
  const Progress *self = data;
  Job *job = self->screen->job;
  if (job == NULL)
    return G_SOURCE_CONTINUE;

  int step = g_atomic_int_get (&job->step);
  int finished = g_atomic_int_get (&job->finished);
  int total = g_atomic_int_get (&job->total);
  g_autofree char *count = g_strdup_printf (_ ("File %d of %d"), finished + 1, total);
  gtk_label_set_text (self->count, total > 1 ? count : "");
  gtk_label_set_text (self->step, g_cancellable_is_cancelled (job->cancellable) ? _ ("Cancelling…")
                                  : step != JOB_NO_STEP ? ddc_step_describe ((DdcStep)step)
                                                        : "");
  if (total == 0)
    gtk_progress_bar_pulse (self->bar);
  else
    gtk_progress_bar_set_fraction (self->bar,
                                   (finished + (step + 1.0) / (DDC_STEP_SAVING + 2)) / total);
  return G_SOURCE_CONTINUE;
}

static void
progress_free (Progress *self)
{
  g_source_remove (self->timer);
  g_free (self);
}

GtkWidget *
progress_build (Screen *screen)
{
  Progress *self = g_new0 (Progress, 1);
  GtkWidget *content = ui_column (12);
  ui_add (content, ui_heading (NULL, _ (screen->activity)));
  self->screen = screen;
  self->count = GTK_LABEL (ui_add (content, ui_centered ("", NULL)));
  self->bar = GTK_PROGRESS_BAR (ui_add (content, gtk_progress_bar_new ()));
  self->step = GTK_LABEL (ui_add (content, ui_centered ("", "quiet")));
  ui_describe (GTK_WIDGET (self->bar), _ (screen->activity));
  refresh (self);
  self->timer = g_timeout_add (REFRESH_MILLISECONDS, refresh, self);

  GtkWidget *actions = ui_column (8);
  ui_add (actions, ui_button ("stop", _ ("Cancel"), G_CALLBACK (shell_go_back), screen->shell));
  GtkWidget *page = ui_message_page (content, actions);
  g_signal_connect_swapped (page, "destroy", G_CALLBACK (progress_free), self);
  return page;
}
