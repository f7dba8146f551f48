#include "gui/secret-form.h"

#define ROWS 4

typedef struct
{
  const char *label;
  const char *description;
  const char *rows[ROWS];
} Layout;

/* Between them the layouts hold every printable ASCII character and both Cyrillic alphabets. */
static const Layout layouts[] = {
  { "abc", N_ ("Latin letters"), { "1234567890", "qwertyuiop", "asdfghjkl", "zxcvbnm" } },
  { "әбв", N_ ("Cyrillic letters"), { "әіңғүұқөһё", "йцукенгшщзхъ", "фывапролджэ", "ячсмитьбю" } },
  { "#!?", N_ ("Signs"), { "1234567890", "!@#$%^&*()№", "-_=+[]{}\\|~", ";:'\",.<>/?`" } },
};

typedef struct
{
  GtkEditable *field;
  GtkWidget *rows;
  guint layout;
  gboolean is_upper;
} Keyboard;

static void
type_text (const Keyboard *self, const char *text)
{
  int end = (int)g_utf8_strlen (gtk_editable_get_text (self->field), -1);
  gtk_editable_insert_text (self->field, text, -1, &end);
  gtk_editable_set_position (self->field, end);
}

static void
on_character (const Keyboard *self, GtkButton *key)
{
  type_text (self, gtk_label_get_text (GTK_LABEL (gtk_button_get_child (key))));
}

static void
on_space (const Keyboard *self)
{
  type_text (self, " ");
}

static void
on_erase (const Keyboard *self)
{
  int end = (int)g_utf8_strlen (gtk_editable_get_text (self->field), -1);
  if (end > 0)
    gtk_editable_delete_text (self->field, end - 1, end);
}

/* A real keyboard types straight into the field, so the keys leave it the focus. */
static GtkWidget *
add_key (GtkWidget *row, GtkWidget *key)
{
  gtk_widget_set_focusable (key, FALSE);
  gtk_widget_set_focus_on_click (key, FALSE);
  return ui_add (row, ui_style (key, "keycap"));
}

static void
fill_rows (Keyboard *self)
{
  for (GtkWidget *old; (old = gtk_widget_get_first_child (self->rows)) != NULL;)
    gtk_box_remove (GTK_BOX (self->rows), old);

  for (gsize i = 0; i < ROWS; i++)
    {
      GtkWidget *row = ui_add (self->rows, ui_row (5));
      gtk_widget_set_halign (row, GTK_ALIGN_CENTER);
      for (const char *at = layouts[self->layout].rows[i]; *at != '\0'; at = g_utf8_next_char (at))
        {
          gunichar character = g_utf8_get_char (at);
          char text[8] = "";
          g_unichar_to_utf8 (self->is_upper ? g_unichar_toupper (character) : character, text);
          g_autofree char *name = g_strconcat ("type ", text, NULL);
          add_key (row,
                   ui_tile (name, gtk_label_new (text), text, G_CALLBACK (on_character), self));
        }
    }
}

static void
on_shift (Keyboard *self, GtkWidget *key)
{
  self->is_upper = !self->is_upper;
  (self->is_upper ? gtk_widget_add_css_class : gtk_widget_remove_css_class) (key, "current");
  fill_rows (self);
}

static void
on_layout (Keyboard *self, GtkWidget *key)
{
  self->layout = ui_index (key);
  fill_rows (self);
}

GtkWidget *
keyboard_build (GtkEditable *field)
{
  GtkWidget *keyboard = ui_style (ui_column (5), "keyboard");
  Keyboard *self = g_new0 (Keyboard, 1);
  g_object_set_data_full (G_OBJECT (keyboard), "keyboard", self, g_free);
  self->field = field;
  self->rows = ui_add (keyboard, ui_column (5));
  fill_rows (self);

  GtkWidget *row = ui_add (keyboard, ui_style (ui_row (5), "controls"));
  gtk_widget_set_halign (row, GTK_ALIGN_CENTER);
  add_key (row, ui_tile ("shift", gtk_label_new ("Aa"), _ ("Capital letters"),
                         G_CALLBACK (on_shift), self));
  for (guint i = 0; i < G_N_ELEMENTS (layouts); i++)
    ui_set_index (add_key (row, ui_tile ("layout", gtk_label_new (layouts[i].label),
                                         _ (layouts[i].description), G_CALLBACK (on_layout), self)),
                  i);
  ui_style (add_key (row, ui_tile ("space", gtk_label_new (_ ("Space")), _ ("Space"),
                                   G_CALLBACK (on_space), self)),
            "wide");
  add_key (row, ui_tile ("erase", ui_icon ("edit-clear-symbolic", "inline"), _ ("Erase"),
                         G_CALLBACK (on_erase), self));
  return keyboard;
}
