/* The password of a key file. */
#include "gui/screens.h"
#include "gui/secret-form.h"

typedef struct
{
  Screen screen;
  Place *place;
  KeyFileFunc opened;
  gboolean was_wrong;
} KeyFile;

typedef struct
{
  Job job;
  Place *place;
  DdcSecret *password; /* NULL at first, to see whether the file has one */
  DdcKeyList *list;
} Opening;

static void
opening_work (Job *job)
{
  Opening *self = (Opening *)job;
  gboolean needs_password = FALSE;
  if (self->password != NULL
      || (place_probe_key (self->place, &needs_password, &job->error) && !needs_password))
    self->list = place_list_keys (self->place, self->password, &job->error);
  job_stop_if_cancelled (job);
}

static void
opening_done (Job *job)
{
  const Opening *opening = (Opening *)job;
  KeyFile *self = job->owner;
  Shell *shell = self->screen.shell;
  self->was_wrong = g_error_matches (job->error, DDC_ERROR, DDC_ERROR_PIN_INCORRECT);
  if (self->was_wrong || (job->error == NULL && opening->list == NULL))
    return;

  screen_close (&self->screen);
  if (job->error != NULL)
    notice_show_error (shell, job->error, NULL, NULL);
  else
    self->opened (shell_top (shell), opening->list->keys, self->place);
}

static void
opening_clear (Job *job)
{
  Opening *self = (Opening *)job;
  place_free (self->place);
  g_clear_pointer (&self->password, ddc_secret_free);
  g_clear_pointer (&self->list, ddc_key_list_free);
}

static void
open_with (Screen *screen, DdcSecret *password)
{
  static const JobType type = { sizeof (Opening), opening_work, opening_done, opening_clear };
  Opening *opening = (Opening *)screen_new_job (screen, &type);
  opening->place = place_copy (((KeyFile *)screen)->place);
  opening->password = password;
  screen_run (screen, &opening->job, N_ ("Opening…"));
}

static GtkWidget *
build (Screen *screen)
{
  const KeyFile *self = (KeyFile *)screen;
  g_autofree char *name = text_file_name (self->place->path);
  const SecretForm form = {
    .title = _ ("Enter the key file's password"),
    .subject = name,
    .problem =
      self->was_wrong ? _ ("Wrong password. Check the keyboard's language and capitals.") : NULL,
    .action = _ ("Continue"),
    .entered = open_with,
  };
  return secret_form_build (screen, &form);
}

static void
clear (Screen *screen)
{
  place_free (((KeyFile *)screen)->place);
}

void
key_file_show (Screen *below, const Place *place, KeyFileFunc opened)
{
  static const ScreenType type = {
    "key-file", sizeof (KeyFile), N_ ("Sign"), "secret", build, clear
  };
  KeyFile *self = (KeyFile *)shell_push (below->shell, &type);
  self->place = place_copy (place);
  self->opened = opened;
  open_with (&self->screen, NULL);
}
