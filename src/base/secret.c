#include "base/secret.h"

#include "base/file.h"
#include "base/text.h"

#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>

#define FILE_LIMIT 4096

/* A mapping of its own, with the text after the header. */
struct DdcSecret
{
  gsize mapped;
  gsize size;
  char text[];
};

static DdcSecret *
secret_allocate (gsize room)
{
  gsize mapped = sizeof (DdcSecret) + room + 1;
  DdcSecret *secret =
    mmap (NULL, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (secret == MAP_FAILED)
    g_error ("out of memory");

  /* Locking may be over the user's quota; the secret is still wiped and kept from dumps. */
  mlock (secret, mapped);
  madvise (secret, mapped, MADV_DONTDUMP);
  secret->mapped = mapped;
  return secret;
}

DdcSecret *
ddc_secret_new (const char *text, gsize size)
{
  DdcSecret *secret = secret_allocate (size);
  if (size > 0)
    memcpy (secret->text, text, size);
  secret->size = size;
  return secret;
}

/* Converts by hand, as the libraries would leave copies in ordinary memory. */
static DdcSecret *
from_utf16 (const guint8 *data, gsize size, DdcTextForm form)
{
  DdcSecret *secret = secret_allocate (2 * size);
  gunichar pending = 0;
  for (gsize i = 0; i + 1 < size; i += 2)
    {
      gunichar unit = form == DDC_TEXT_UTF16_LE ? (gunichar)(data[i] | data[i + 1] << 8)
                                                : (gunichar)(data[i] << 8 | data[i + 1]);
      if (unit >= 0xd800 && unit < 0xdc00)
        {
          pending = 0x10000 + ((unit - 0xd800) << 10);
          continue;
        }
      gunichar c = pending != 0 ? pending + (unit & 0x3ff) : unit;
      pending = 0;
      secret->size += (gsize)g_unichar_to_utf8 (c, secret->text + secret->size);
    }
  return secret;
}

/* Stops at the end of a line, since a pipe or a terminal may stay open after it. */
static DdcSecret *
read_start (const char *path, GError **error)
{
  g_autoptr (DdcSecret) raw = secret_allocate (FILE_LIMIT);
  ddc_autofd int fd = open (path, O_RDONLY | O_CLOEXEC);
  while (raw->size < FILE_LIMIT)
    {
      gssize count = fd < 0 ? -1 : ddc_fd_read (fd, (guint8 *)raw->text + raw->size, 1);
      if (count < 0)
        {
          ddc_fail_reading (error, path);
          return NULL;
        }
      raw->size += (gsize)count;
      gboolean is_utf16 = strlen (raw->text) < raw->size || (guint8)raw->text[0] >= 0xfe;
      if (count == 0 || (!is_utf16 && raw->text[raw->size - 1] == '\n'))
        return g_steal_pointer (&raw);
    }
  ddc_fail_too_large (error, path, FILE_LIMIT);
  return NULL;
}

DdcSecret *
ddc_secret_new_from_file (const char *path, GError **error)
{
  g_autoptr (DdcSecret) raw = read_start (path, error);
  if (raw == NULL)
    return NULL;

  gsize mark = 0;
  const guint8 *data = (const guint8 *)raw->text;
  DdcTextForm form = ddc_text_detect (data, raw->size, &mark);
  g_autoptr (DdcSecret) text = form == DDC_TEXT_UTF8
                                 ? ddc_secret_new (raw->text + mark, raw->size - mark)
                                 : from_utf16 (data + mark, raw->size - mark, form);

  /* "echo 1234 > pin" on Windows leaves a space, which would cost a token one of its tries. */
  gsize size = strcspn (text->text, "\r\n");
  while (size > 0 && g_ascii_isspace (text->text[size - 1]))
    size--;
  return ddc_secret_new (text->text, size);
}

DdcSecret *
ddc_secret_copy (const DdcSecret *secret)
{
  return ddc_secret_new (secret->text, secret->size);
}

void
ddc_secret_free (DdcSecret *secret)
{
  if (secret == NULL)
    return;
  gsize mapped = secret->mapped;
  explicit_bzero (secret, mapped);
  munmap (secret, mapped);
}

const char *
ddc_secret_text (const DdcSecret *secret)
{
  return secret->text;
}

gsize
ddc_secret_size (const DdcSecret *secret)
{
  return secret->size;
}
