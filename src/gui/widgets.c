#include "gui/widgets.h"

/* Labels ask for little and fill what they get, so no text widens the layout around it. */
#define ASKED_WIDTH_CHARS 16

static const struct
{
  const char *icon;
  const char *class;
} tones[] = {
  [TONE_PLAIN] = { "dialog-information-symbolic", "plain" },
  [TONE_GOOD] = { "emblem-ok-symbolic", "good" },
  [TONE_DOUBT] = { "dialog-warning-symbolic", "doubt" },
  [TONE_BAD] = { "process-stop-symbolic", "bad" },
};

Tone
tone_of_verdict (DdcVerdict verdict)
{
  return verdict == DDC_VERDICT_PASSED   ? TONE_GOOD
         : verdict == DDC_VERDICT_FAILED ? TONE_BAD
                                         : TONE_DOUBT;
}

GtkWidget *
ui_column (int spacing)
{
  return gtk_box_new (GTK_ORIENTATION_VERTICAL, spacing);
}

GtkWidget *
ui_row (int spacing)
{
  return gtk_box_new (GTK_ORIENTATION_HORIZONTAL, spacing);
}

GtkWidget *
ui_card (void)
{
  return ui_style (ui_column (6), "card padded");
}

GtkWidget *
ui_add (GtkWidget *box, GtkWidget *child)
{
  gtk_box_append (GTK_BOX (box), child);
  return child;
}

GtkWidget *
ui_style (GtkWidget *widget, const char *classes)
{
  g_auto (GStrv) names = g_strsplit (classes != NULL ? classes : "", " ", -1);
  for (char **name = names; *name != NULL; name++)
    gtk_widget_add_css_class (widget, *name);
  return widget;
}

void
ui_describe (GtkWidget *widget, const char *description)
{
  gtk_accessible_update_property (GTK_ACCESSIBLE (widget), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  description, -1);
}

GtkWidget *
ui_label (const char *text, const char *classes)
{
  GtkWidget *label =
    g_object_new (GTK_TYPE_LABEL, "label", text, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                  "max-width-chars", ASKED_WIDTH_CHARS, "xalign", 0.0, "hexpand", TRUE, NULL);
  /* A hyphen that is not in a file name or a number must not appear in it. */
  g_autoptr (PangoAttrList) attributes = pango_attr_list_new ();
  pango_attr_list_insert (attributes, pango_attr_insert_hyphens_new (FALSE));
  gtk_label_set_attributes (GTK_LABEL (label), attributes);
  return ui_style (label, classes);
}

GtkWidget *
ui_centered (const char *text, const char *classes)
{
  GtkWidget *label = ui_label (text, classes);
  g_object_set (label, "xalign", 0.5, "justify", GTK_JUSTIFY_CENTER, NULL);
  return label;
}

GtkWidget *
ui_icon (const char *icon_name, const char *classes)
{
  return ui_style (g_object_new (GTK_TYPE_IMAGE, "icon-name", icon_name, "accessible-role",
                                 GTK_ACCESSIBLE_ROLE_PRESENTATION, "halign", GTK_ALIGN_CENTER,
                                 "valign", GTK_ALIGN_CENTER, NULL),
                   classes);
}

GtkWidget *
ui_tone_icon (Tone tone, const char *classes)
{
  return ui_style (ui_icon (tones[tone].icon, classes), tones[tone].class);
}

GtkWidget *
ui_heading (GtkWidget *icon, const char *title)
{
  GtkWidget *heading = g_object_new (GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL,
                                     "spacing", 12, "name", "heading", "focusable", TRUE,
                                     "accessible-role", GTK_ACCESSIBLE_ROLE_HEADING, NULL);
  if (icon != NULL)
    ui_add (heading, icon);
  ui_add (heading, ui_centered (title, "headline"));
  ui_describe (heading, title);
  return heading;
}

GtkWidget *
ui_status (Tone tone, const char *text, const char *classes)
{
  GtkWidget *row = ui_style (ui_row (8), tones[tone].class);
  gtk_widget_set_valign (ui_add (row, ui_tone_icon (tone, "inline")), GTK_ALIGN_START);
  ui_add (row, ui_label (text, NULL));
  return ui_style (row, classes);
}

void
ui_add_text (GtkWidget *box, const char *text, const char *classes)
{
  g_autofree char *shown = text != NULL && *text != '\0' ? ddc_text_printable (text) : NULL;
  if (shown != NULL)
    ui_add (box, ui_label (shown, classes));
}

void
ui_add_field (GtkWidget *box, const char *caption, const char *value)
{
  if (value == NULL || *value == '\0')
    return;
  g_autofree char *shown = ddc_text_printable (value);
  g_autofree char *text = g_strconcat (caption, ": ", shown, NULL);
  GtkLabel *label = GTK_LABEL (ui_add (box, ui_label (text, NULL)));

  g_autoptr (PangoAttrList) attributes = pango_attr_list_copy (gtk_label_get_attributes (label));
  PangoAttribute *dim = pango_attr_foreground_alpha_new (G_MAXUINT16 / 4 * 3);
  dim->end_index = (guint)strlen (caption) + 1;
  pango_attr_list_insert (attributes, dim);
  gtk_label_set_attributes (label, attributes);
}

void
ui_add_note (GtkWidget *box, Tone tone, const char *text)
{
  g_autofree char *shown = text != NULL && *text != '\0' ? ddc_text_printable (text) : NULL;
  if (shown != NULL)
    ui_add (box, ui_status (tone, shown, "note"));
}

void
ui_add_notes (GtkWidget *box, Tone tone, const GPtrArray *texts)
{
  for (guint i = 0; i < texts->len; i++)
    ui_add_note (box, tone, texts->pdata[i]);
}

void
ui_add_holder (GtkWidget *box, const DdcCertificateInfo *certificate)
{
  g_autofree char *name = text_holder (certificate);
  ui_add (box, ui_label (name, "strong"));
  if (certificate == NULL)
    return;

  g_autofree char *roles = text_roles (certificate);
  ui_add_field (box, certificate->has_foreign_numbers ? _ ("ID") : _ ("IIN"), certificate->iin);
  if (!g_str_equal (certificate->organization, certificate->name))
    ui_add_field (box, _ ("Organization"), certificate->organization);
  ui_add_field (box, certificate->has_foreign_numbers ? _ ("ID") : _ ("BIN"), certificate->bin);
  ui_add_field (box, _ ("Role"), roles);
}

GtkWidget *
ui_tile (const char *name, GtkWidget *content, const char *description, GCallback clicked,
         gpointer data)
{
  GtkWidget *button = g_object_new (GTK_TYPE_BUTTON, "name", name, "child", content, NULL);
  ui_describe (button, description);
  g_signal_connect_swapped (button, "clicked", clicked, data);
  return button;
}

GtkWidget *
ui_button (const char *name, const char *label, GCallback clicked, gpointer data)
{
  GtkWidget *content = ui_centered (label, NULL);
  gtk_label_set_max_width_chars (GTK_LABEL (content), 2 * ASKED_WIDTH_CHARS);
  gtk_widget_set_hexpand (content, FALSE);
  return ui_style (ui_tile (name, content, label, clicked, data), "roomy");
}

GtkWidget *
ui_main_button (const char *name, const char *label, GCallback clicked, gpointer data)
{
  return ui_style (ui_button (name, label, clicked, data), "suggested-action");
}

GtkWidget *
ui_icon_button (const char *name, const char *icon_name, const char *description, GCallback clicked,
                gpointer data)
{
  GtkWidget *button = ui_tile (name, ui_icon (icon_name, NULL), description, clicked, data);
  gtk_widget_set_tooltip_text (button, description);
  gtk_widget_set_valign (button, GTK_ALIGN_CENTER);
  return ui_style (button, "flat image-button");
}

GtkWidget *
ui_set_index (GtkWidget *widget, guint index)
{
  g_autofree char *name = g_strdup_printf ("%s-%u", gtk_widget_get_name (widget), index);
  gtk_widget_set_name (widget, name);
  return widget;
}

guint
ui_index (GtkWidget *widget)
{
  return (guint)g_ascii_strtoull (strrchr (gtk_widget_get_name (widget), '-') + 1, NULL, 10);
}

static void
store_active (GtkCheckButton *check, gboolean *value)
{
  *value = gtk_check_button_get_active (check);
}

GtkWidget *
ui_check (const char *name, const char *label, gboolean *value)
{
  GtkWidget *check = g_object_new (GTK_TYPE_CHECK_BUTTON, "name", name, "active", *value, "child",
                                   ui_label (label, NULL), NULL);
  ui_describe (check, label);
  g_signal_connect (check, "toggled", G_CALLBACK (store_active), value);
  return check;
}

static void
store_expanded (GtkExpander *expander, G_GNUC_UNUSED GParamSpec *property, gboolean *is_open)
{
  *is_open = gtk_expander_get_expanded (expander);
}

GtkWidget *
ui_expander (const char *name, const char *label, GtkWidget *content, gboolean *is_open)
{
  GtkWidget *expander =
    g_object_new (GTK_TYPE_EXPANDER, "name", name, "label-widget", ui_label (label, NULL), "child",
                  content, "expanded", is_open != NULL && *is_open, NULL);
  gtk_widget_set_margin_top (content, 6);
  ui_describe (expander, label);
  if (is_open != NULL)
    g_signal_connect (expander, "notify::expanded", G_CALLBACK (store_expanded), is_open);
  return expander;
}

static GtkWidget *
add_captioned (GtkWidget *box, const char *name, const char *caption, GtkWidget *control)
{
  GtkWidget *column = ui_add (box, ui_column (3));
  ui_add (column, ui_label (caption, "quiet"));
  gtk_widget_set_name (control, name);
  ui_describe (control, caption);
  return ui_add (column, control);
}

static void
store_text (GtkEditable *entry, char **value)
{
  g_free (*value);
  *value = g_strdup (gtk_editable_get_text (entry));
}

GtkWidget *
ui_add_entry (GtkWidget *box, const char *name, const char *caption, char **value)
{
  GtkWidget *entry = g_object_new (GTK_TYPE_ENTRY, "text", *value != NULL ? *value : "", NULL);
  g_signal_connect (entry, "changed", G_CALLBACK (store_text), value);
  return add_captioned (box, name, caption, entry);
}

static void
store_selected (GtkDropDown *dropdown, G_GNUC_UNUSED GParamSpec *property, guint *selected)
{
  if (gtk_drop_down_get_selected (dropdown) != GTK_INVALID_LIST_POSITION)
    *selected = gtk_drop_down_get_selected (dropdown);
}

GtkWidget *
ui_add_dropdown (GtkWidget *box, const char *name, const char *caption, const char *const *labels,
                 guint *selected)
{
  GtkWidget *dropdown = gtk_drop_down_new_from_strings (labels);
  gtk_drop_down_set_selected (GTK_DROP_DOWN (dropdown), *selected);
  ui_describe (gtk_widget_get_first_child (dropdown), caption);
  g_signal_connect (dropdown, "notify::selected", G_CALLBACK (store_selected), selected);
  return add_captioned (box, name, caption, dropdown);
}

static GtkWidget *
scrolling (GtkWidget *content)
{
  GtkWidget *viewport =
    g_object_new (GTK_TYPE_VIEWPORT, "scroll-to-focus", TRUE, "child", content, NULL);
  return g_object_new (GTK_TYPE_SCROLLED_WINDOW, "name", "scroller", "hscrollbar-policy",
                       GTK_POLICY_NEVER, "overlay-scrolling", FALSE, "vexpand", TRUE, "focusable",
                       FALSE, "child", viewport, NULL);
}

/* Merely centred, a column of wrapping text would grow wider to become shorter. */
static GtkWidget *
in_measure (GtkWidget *widget, const char *classes)
{
  GtkWidget *middle = gtk_center_box_new ();
  gtk_widget_set_hexpand (widget, FALSE);
  gtk_center_box_set_center_widget (GTK_CENTER_BOX (middle), ui_style (widget, classes));
  return middle;
}

GtkWidget *
ui_page (GtkWidget *content, GtkWidget *actions)
{
  GtkWidget *page = ui_column (0);
  ui_add (page, scrolling (in_measure (content, "page")));
  if (actions != NULL)
    {
      gtk_box_set_homogeneous (GTK_BOX (actions), TRUE);
      ui_add (ui_add (page, ui_style (ui_column (0), "actions")), in_measure (actions, "measure"));
    }
  return page;
}

GtkWidget *
ui_message_page (GtkWidget *content, GtkWidget *actions)
{
  gtk_widget_set_valign (content, GTK_ALIGN_CENTER);
  if (actions != NULL)
    {
      gtk_widget_set_margin_top (actions, 12);
      ui_add (content, in_measure (actions, "choices"));
    }
  return scrolling (in_measure (content, "page narrow"));
}

GtkWidget *
ui_split (GtkWidget *left, GtkWidget *content, GtkWidget *actions)
{
  GtkWidget *split = ui_row (0);
  gtk_widget_set_vexpand (split, TRUE);
  gtk_widget_set_hexpand (ui_add (split, left), TRUE);

  GtkWidget *panel = ui_add (split, ui_style (ui_column (0), "panel"));
  gtk_widget_set_hexpand (panel, FALSE);
  ui_add (panel, scrolling (ui_style (content, "padded")));
  if (gtk_widget_get_first_child (actions) != NULL)
    ui_add (panel, ui_style (actions, "actions"));
  else
    g_object_unref (g_object_ref_sink (actions));
  return split;
}

GtkWidget *
ui_find (GtkWidget *root, const char *name)
{
  if (g_str_equal (gtk_widget_get_name (root), name))
    return root;
  GtkWidget *found = NULL;
  for (GtkWidget *child = gtk_widget_get_first_child (root); child != NULL && found == NULL;
       child = gtk_widget_get_next_sibling (child))
    found = ui_find (child, name);
  return found;
}
