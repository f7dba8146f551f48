/* The user's configuration: trust, token modules, the proxy and the office. Text is saved on Enter,
 * before any other action, and on leaving. */
#include "gui/files.h"
#include "gui/screens.h"

typedef enum
{
  FIELD_PROXY,
  FIELD_NO_PROXY,
  FIELD_OFFICE,
  FIELD_COUNT,
} Field;

static const struct
{
  const char *name;
  const char *group;
  const char *key;
  const char *caption;
} fields[FIELD_COUNT] = {
  { "proxy", "services", "proxy", N_ ("Proxy, such as http://proxy.example:3128") },
  { "no-proxy", "services", "no-proxy", N_ ("Hosts to reach without the proxy") },
  { "office-name", "office", "name", N_ ("The office's name, printed on cards") },
};

typedef struct
{
  Screen screen;
  char *texts[FIELD_COUNT];
  GStrv modules; /* the names of their groups */
  GStrv module_paths;
} Settings;

typedef struct
{
  Job job;
  GStrv failures;
} Download;

static void
read_modules (Settings *self)
{
  g_autoptr (DdcSettings) file = ddc_settings_open (self->screen.shell->config_path, NULL);
  g_strfreev (self->modules);
  g_strfreev (self->module_paths);
  self->modules = file != NULL ? ddc_settings_groups (file, "module") : g_new0 (char *, 1);
  self->module_paths = g_new0 (char *, g_strv_length (self->modules) + 1);
  for (guint i = 0; self->modules[i] != NULL; i++)
    {
      char *path = ddc_settings_get (file, self->modules[i], "path");
      self->module_paths[i] = path != NULL ? path : g_strdup (self->modules[i]);
    }
}

static gboolean
write_texts (const Settings *self, DdcSettings *file, gboolean *changed, GError **error)
{
  for (Field i = 0; i < FIELD_COUNT; i++)
    {
      const char *in_force = shell_setting (self->screen.shell, fields[i].group, fields[i].key);
      if (g_str_equal (g_strstrip (self->texts[i]), in_force != NULL ? in_force : ""))
        continue;
      *changed = TRUE;
      if (!ddc_settings_set (file, fields[i].group, fields[i].key, self->texts[i], error))
        return FALSE;
    }
  return TRUE;
}

/* Saves the texts, and sets the NULL-terminated KEYS of GROUP, if there is one, to VALUE. */
static gboolean
write_settings (const Settings *self, const char *group, const char *const *keys, const char *value,
                gboolean *changed, GError **error)
{
  g_autoptr (DdcSettings) file = ddc_settings_open (self->screen.shell->config_path, error);
  *changed = group != NULL;
  if (file == NULL || !write_texts (self, file, changed, error))
    return FALSE;
  for (; group != NULL && *keys != NULL; keys++)
    if (!ddc_settings_set (file, group, *keys, value, error))
      return FALSE;
  return !*changed || ddc_settings_save (file, error);
}

static gboolean
save (Settings *self, const char *group, const char *const *keys, const char *value)
{
  static const Notice failed = { TONE_BAD, N_ ("The settings were not saved"), NULL,
                                 N_ ("Leave Without Saving"), screen_close };
  Shell *shell = self->screen.shell;
  g_autoptr (GError) error = NULL;
  gboolean changed = FALSE;
  if (!write_settings (self, group, keys, value, &changed, &error))
    {
      notice_show (shell, &failed, error->message);
      return FALSE;
    }
  if (changed)
    {
      shell_reload (shell);
      read_modules (self);
      screen_redraw (&self->screen);
      shell_toast (shell, _ ("Settings saved"));
    }
  return shell->context != NULL;
}

static gboolean
save_texts (Settings *self)
{
  return save (self, NULL, NULL, NULL);
}

static void
on_enter (Settings *self)
{
  save_texts (self);
}

static void
back (Screen *screen)
{
  if (save_texts ((Settings *)screen))
    screen_close (screen);
}

static void
on_doctor (Settings *self)
{
  if (save_texts (self))
    doctor_show (self->screen.shell);
}

static void
download_work (Job *job)
{
  g_autoptr (GPtrArray) present = ddc_authorities_update (
    job->context, FALSE, &((Download *)job)->failures, job->cancellable, &job->error);
  if (present != NULL)
    job_stop_if_cancelled (job);
}

static void
download_done (Job *job)
{
  static const Notice complete = { TONE_GOOD, N_ ("The certificates are up to date") };
  static const Notice partial = { TONE_BAD, N_ ("Some certificates could not be downloaded"),
                                  N_ ("Check the connection and the proxy, then try again.") };
  const Download *self = (Download *)job;
  Shell *shell = ((Screen *)job->owner)->shell;
  shell_reload (shell);
  if (job->error != NULL)
    notice_show_error (shell, job->error, NULL, NULL);
  else
    notice_show (shell, self->failures[0] != NULL ? &partial : &complete, self->failures[0]);
}

static void
download_clear (Job *job)
{
  g_strfreev (((Download *)job)->failures);
}

void
settings_update_trust (Screen *screen)
{
  static const JobType type = { sizeof (Download), download_work, download_done, download_clear };
  screen_run (screen, screen_new_job (screen, &type), N_ ("Downloading the certificates…"));
}

static void
on_update_trust (Settings *self)
{
  if (save_texts (self))
    settings_update_trust (&self->screen);
}

static void
on_module_chosen (Screen *screen, GPtrArray *places)
{
  Settings *self = (Settings *)screen;
  const char *path = ((const Place *)places->pdata[0])->path;
  g_autofree char *name =
    g_strcanon (g_path_get_basename (path), G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "._", '-');
  g_autofree char *group = g_strconcat ("module ", name, NULL);
  save (self, group, (const char *const[]){ "path", NULL }, path);
}

static void
on_add_module (Screen *screen)
{
  files_choose (screen, CHOOSE_MODULE, on_module_chosen);
}

static void
on_remove_module (Settings *self, GtkWidget *button)
{
  save (self, self->modules[ui_index (button)],
        (const char *const[]){ "environment", "mechanisms", "path", NULL }, NULL);
}

static void
set_logo (Settings *self, const char *path)
{
  save (self, "office", (const char *const[]){ "logo", NULL }, path);
}

static void
on_logo_chosen (Screen *screen, GPtrArray *places)
{
  set_logo ((Settings *)screen, ((const Place *)places->pdata[0])->path);
}

static void
on_choose_logo (Screen *screen)
{
  files_choose (screen, CHOOSE_LOGO, on_logo_chosen);
}

static void
on_remove_logo (Settings *self)
{
  set_logo (self, NULL);
}

static GtkWidget *
add_section (GtkWidget *content, const char *title)
{
  ui_add (content, ui_label (title, "section"));
  return ui_add (content, ui_card ());
}

/* Returns the button. */
static GtkWidget *
add_line (GtkWidget *card, const char *text, GtkWidget *button)
{
  GtkWidget *row = ui_add (card, ui_row (12));
  ui_add_text (row, text, NULL);
  gtk_widget_set_valign (button, GTK_ALIGN_CENTER);
  return ui_add (row, button);
}

static void
add_field (Settings *self, GtkWidget *card, Field field)
{
  GtkWidget *entry =
    ui_add_entry (card, fields[field].name, _ (fields[field].caption), &self->texts[field]);
  g_signal_connect_swapped (entry, "activate", G_CALLBACK (on_enter), self);
}

static GtkWidget *
build (Screen *screen)
{
  Settings *self = (Settings *)screen;
  GtkWidget *content = ui_column (8);

  GtkWidget *card = add_section (content, _ ("Getting ready"));
  add_line (card,
            _ ("The certificates of the National Certification Authority are needed to confirm "
               "signatures."),
            ui_button ("update-trust", _ ("Download"), G_CALLBACK (on_update_trust), self));
  add_line (card, _ ("See whether the token, the clock and the services are in order."),
            ui_button ("doctor", _ ("Check This Computer"), G_CALLBACK (on_doctor), self));

  card = add_section (content, _ ("Token modules"));
  add_line (card, _ ("If your token is not found, add the PKCS#11 module that its maker supplies."),
            ui_button ("add-module", _ ("Add…"), G_CALLBACK (on_add_module), self));
  for (guint i = 0; self->modules[i] != NULL; i++)
    ui_set_index (add_line (card, self->module_paths[i],
                            ui_icon_button ("remove-module", "user-trash-symbolic", _ ("Remove"),
                                            G_CALLBACK (on_remove_module), self)),
                  i);

  card = add_section (content, _ ("Network"));
  add_field (self, card, FIELD_PROXY);
  add_field (self, card, FIELD_NO_PROXY);

  card = add_section (content, _ ("Office"));
  add_field (self, card, FIELD_OFFICE);
  const char *logo = shell_setting (screen->shell, "office", "logo");
  add_line (card, _ ("A logo for the first page of cards."),
            ui_button ("choose-logo", _ ("Choose…"), G_CALLBACK (on_choose_logo), self));
  if (logo != NULL)
    add_line (card, logo,
              ui_icon_button ("remove-logo", "user-trash-symbolic", _ ("Remove"),
                              G_CALLBACK (on_remove_logo), self));

  GtkWidget *actions = ui_row (8);
  ui_add (actions, ui_main_button ("done", _ ("Done"), G_CALLBACK (back), screen));
  return ui_page (content, actions);
}

static void
clear (Screen *screen)
{
  Settings *self = (Settings *)screen;
  for (Field i = 0; i < FIELD_COUNT; i++)
    g_free (self->texts[i]);
  g_strfreev (self->modules);
  g_strfreev (self->module_paths);
}

void
settings_show (Shell *shell)
{
  static const ScreenType type = {
    "settings", sizeof (Settings), N_ ("Settings"), "update-trust", build, clear, back,
  };
  if (shell_top (shell)->type == &type)
    return;
  Settings *self = (Settings *)shell_push (shell, &type);
  for (Field i = 0; i < FIELD_COUNT; i++)
    {
      const char *in_force = shell_setting (shell, fields[i].group, fields[i].key);
      self->texts[i] = g_strdup (in_force != NULL ? in_force : "");
    }
  read_modules (self);
}
