#include "gui/secret-form.h"

typedef struct
{
  Screen *screen;
  SecretFunc entered;
  GtkEditable *field;
} Submission;

static void
submit (const Submission *self)
{
  const char *text = gtk_editable_get_text (self->field);
  if (*text == '\0')
    return;
  DdcSecret *secret = ddc_secret_new (text, strlen (text));
  gtk_editable_set_text (self->field, "");
  self->entered (self->screen, secret);
}

static void
enable_if_typed (GtkEditable *field, GtkWidget *button)
{
  gtk_widget_set_sensitive (button, *gtk_editable_get_text (field) != '\0');
}

GtkWidget *
secret_form_build (Screen *screen, const SecretForm *form)
{
  gboolean is_kiosk = screen->shell->kiosk != NULL;
  g_autofree char *subject = ddc_text_printable (form->subject);
  GtkWidget *content = ui_column (10);
  ui_add (content,
          ui_heading (is_kiosk ? NULL : ui_icon ("dialog-password-symbolic", "emblem plain"),
                      form->title));
  ui_add (content, ui_centered (subject, NULL));
  ui_add_note (content, TONE_BAD, form->problem);
  ui_add_note (content, TONE_DOUBT, form->warning);

  /* Its buffer is kept out of swap and wiped. */
  GtkWidget *field = g_object_new (GTK_TYPE_PASSWORD_ENTRY, "name", "secret", "halign",
                                   GTK_ALIGN_CENTER, "xalign", 0.5, NULL);
  g_autofree char *hint =
    g_strjoin (" ", form->problem ? form->problem : "", form->warning ? form->warning : "", NULL);
  gtk_accessible_update_property (GTK_ACCESSIBLE (field), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  form->title, GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, hint, -1);
  ui_add (content, ui_style (field, "secret"));
  if (is_kiosk)
    ui_add (content, keyboard_build (GTK_EDITABLE (field)));

  Submission *self = g_new (Submission, 1);
  *self = (Submission){ screen, form->entered, GTK_EDITABLE (field) };
  g_object_set_data_full (G_OBJECT (field), "submission", self, g_free);
  g_signal_connect_swapped (field, "activate", G_CALLBACK (submit), self);

  GtkWidget *actions = ui_row (8);
  gtk_box_set_homogeneous (GTK_BOX (actions), TRUE);
  ui_add (actions, ui_button ("cancel", _ ("Cancel"), G_CALLBACK (shell_go_back), screen->shell));
  GtkWidget *button =
    ui_add (actions, ui_main_button ("submit", form->action, G_CALLBACK (submit), self));
  gtk_widget_set_sensitive (button, FALSE);
  g_signal_connect_object (field, "changed", G_CALLBACK (enable_if_typed), button, 0);
  gtk_widget_set_valign (content, GTK_ALIGN_CENTER);
  return is_kiosk ? ui_page (content, actions) : ui_message_page (content, actions);
}
