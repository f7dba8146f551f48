/* The pieces that screens are made of. Text is never markup, and wraps rather than being cut off.
 * A NAME identifies a control from one drawing of a screen to the next. */
#pragma once

#include "gui/text.h"

#include <adwaita.h>

typedef enum
{
  TONE_PLAIN,
  TONE_GOOD,
  TONE_DOUBT,
  TONE_BAD,
} Tone;

Tone tone_of_verdict (DdcVerdict verdict);

GtkWidget *ui_column (int spacing);
GtkWidget *ui_row (int spacing);
/* A column on a raised background. */
GtkWidget *ui_card (void);
/* Appends CHILD to BOX and returns CHILD. */
GtkWidget *ui_add (GtkWidget *box, GtkWidget *child);
/* Adds the space-separated CLASSES, which may be NULL, and returns WIDGET. */
GtkWidget *ui_style (GtkWidget *widget, const char *classes);
/* Gives a control that shows no text its accessible name. */
void ui_describe (GtkWidget *widget, const char *description);

GtkWidget *ui_label (const char *text, const char *classes);
GtkWidget *ui_centered (const char *text, const char *classes);
GtkWidget *ui_icon (const char *icon_name, const char *classes);
GtkWidget *ui_tone_icon (Tone tone, const char *classes);
/* A large icon over a title, which takes the focus as "heading" so that it is read out. */
GtkWidget *ui_heading (GtkWidget *icon, const char *title);
/* An icon beside TEXT. */
GtkWidget *ui_status (Tone tone, const char *text, const char *classes);

/* These add to BOX unless the text is NULL or empty, and make it printable first. */
void ui_add_text (GtkWidget *box, const char *text, const char *classes);
void ui_add_field (GtkWidget *box, const char *caption, const char *value);
void ui_add_note (GtkWidget *box, Tone tone, const char *text);
void ui_add_notes (GtkWidget *box, Tone tone, const GPtrArray *texts);
/* The holder's name, numbers, organization and role. CERTIFICATE may be NULL. */
void ui_add_holder (GtkWidget *box, const DdcCertificateInfo *certificate);

/* CLICKED is called with DATA as its first argument and the button as its second. */
GtkWidget *ui_button (const char *name, const char *label, GCallback clicked, gpointer data);
GtkWidget *ui_main_button (const char *name, const char *label, GCallback clicked, gpointer data);
GtkWidget *ui_icon_button (const char *name, const char *icon_name, const char *description,
                           GCallback clicked, gpointer data);
/* A button that shows CONTENT. */
GtkWidget *ui_tile (const char *name, GtkWidget *content, const char *description,
                    GCallback clicked, gpointer data);
/* Which of several like controls WIDGET is. Setting it appends "-INDEX" to the name. */
GtkWidget *ui_set_index (GtkWidget *widget, guint index);
guint ui_index (GtkWidget *widget);

/* These keep the variable that they are given up to date. An expander's may be NULL. */
GtkWidget *ui_check (const char *name, const char *label, gboolean *value);
GtkWidget *ui_expander (const char *name, const char *label, GtkWidget *content, gboolean *is_open);
GtkWidget *ui_add_entry (GtkWidget *box, const char *name, const char *caption, char **value);
GtkWidget *ui_add_dropdown (GtkWidget *box, const char *name, const char *caption,
                            const char *const *labels, guint *selected);

/* Layouts. CONTENT scrolls; ACTIONS, a box that may be NULL, stay in sight below it. */
GtkWidget *ui_page (GtkWidget *content, GtkWidget *actions);
/* A short page, in the middle of the window, with the actions right under the content. */
GtkWidget *ui_message_page (GtkWidget *content, GtkWidget *actions);
GtkWidget *ui_split (GtkWidget *left, GtkWidget *content, GtkWidget *actions);

/* The widget called NAME at or below ROOT, or NULL. */
GtkWidget *ui_find (GtkWidget *root, const char *name);
