// Writes images in each format, and reads them back, whole and corrupted.
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STBI_NO_SIMD
#define STBI_MAX_DIMENSIONS 256
#include <stb/stb_image.h>
#include <stb/stb_image_write.h>

#include "samples.h"

void write_jpeg(stbi_write_func *put, int w, int h, int channels, const void *data, int quality);

static unsigned char file[1 << 18];
static int size;

static void put(void *context, void *data, int count) {
  memcpy(file + size, data, count);
  size += count;
}

static void put_byte(int value) { file[size++] = value; }
static void put_little(int value) { put_byte(value), put_byte(value >> 8); }
static void put_big(int value) { put_byte(value >> 8), put_byte(value); }

static void write_gif(int w, int h, unsigned char *data) {
  put(0, "GIF89a", 6), put_little(w), put_little(h), put_byte(0x86), put_little(0);
  for (int i = 0; i < 3 * 128; i++) put_byte(i);
  for (int frames = 1 + below(2); frames > 0; frames--) {
    put(0, "\x21\xf9\x04", 3), put_byte(below(16)), put_little(5), put_little(1);
    put_byte(','), put_little(0), put_little(0), put_little(w), put_little(h), put_byte(below(2) << 6), put_byte(7);
    // Clearing the table before each row keeps every code one byte long.
    for (int y = 0; y < h; y++) {
      put_byte(w + 1), put_byte(128);
      for (int x = 0; x < w; x++) put_byte(data[y * w + x] & 127);
    }
    put(0, "\x01\x81\x00", 3);
  }
  put_byte(';');
}

static void write_psd(int w, int h, int channels, unsigned char *data) {
  int packed = below(2);
  put(0, "8BPS\0\1\0\0\0\0\0\0", 12), put_big(channels), put_big(0), put_big(h), put_big(0), put_big(w), put_big(8), put_big(3);
  for (int i = 0; i < 6; i++) put_big(0);
  put_big(packed);
  for (int row = 0; packed && row < h * channels; row++) put_big(w + 1);
  for (int row = 0; row < h * channels; row++) {
    if (packed) put_byte(w - 1);
    put(0, data + row * w, w);
  }
}

static void write_image(int format, int w, int h, int channels) {
  unsigned char *data = pixels(w * h * channels);
  float *reals = malloc(w * h * channels * sizeof *reals);
  for (int i = 0; i < w * h * channels; i++) reals[i] = data[i] / 64.0f;
  size = 0;
  stbi_flip_vertically_on_write(below(2));
  stbi_write_tga_with_rle = below(2);
  stbi_write_force_png_filter = (int)below(6) - 1;
  switch (format) {
  case 0: stbi_write_png_to_func(put, 0, w, h, channels, data, 0); break;
  case 1: stbi_write_bmp_to_func(put, 0, w, h, channels, data); break;
  case 2: stbi_write_tga_to_func(put, 0, w, h, channels, data); break;
  case 3:
    if (below(8) == 0) stbi_write_jpg_to_func(put, 0, w, h, channels, data, 20 + below(81));
    else write_jpeg(put, w, h, channels, data, 20 + below(81));
    break;
  case 4: stbi_write_hdr_to_func(put, 0, w, h, channels, reals); break;
  case 5: write_gif(w, h, data); break;
  case 6: write_psd(w, h, channels, data); break;
  default:
    size = sprintf((char *)file, "P%d\n# sample\n%d %d\n255\n", channels < 3 ? 5 : 6, w, h);
    put(0, data, w * h * channels);
  }
  free(data), free(reals);
}

static void work(int run) {
  enum { FORMATS = 8 };
  seed(run);
  int w = 1 + below(40), h = 1 + below(24), channels = 1 + below(4), frames, *delays = 0;
  write_image(run % FORMATS, w, h, channels);
  if (run / FORMATS % 3 != 0) size = corrupt(file, size);
  unsigned char *exact = memcpy(malloc(size), file, size);
  stbi_set_flip_vertically_on_load(below(2));
  stbi_info_from_memory(exact, size, &w, &h, &channels);
  stbi_is_16_bit_from_memory(exact, size);
  free(stbi_load_from_memory(exact, size, &w, &h, &channels, below(5)));
  free(stbi_load_16_from_memory(exact, size, &w, &h, &channels, below(5)));
  free(stbi_loadf_from_memory(exact, size, &w, &h, &channels, below(5)));
  // The library flips the frames of a file that it has refused, through a null pointer.
  if (run % FORMATS != 5) stbi_set_flip_vertically_on_load(0);
  free(stbi_load_gif_from_memory(exact, size, &delays, &w, &h, &frames, &channels, below(5)));
  free(exact);
}

int main(void) { oracle_run(960, work); }
