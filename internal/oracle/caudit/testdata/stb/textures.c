// Resizes images, compresses their blocks, and makes noise.
#define STB_DXT_IMPLEMENTATION
#define STB_IMAGE_RESIZE_IMPLEMENTATION
#define STB_PERLIN_IMPLEMENTATION
#include "samples.h"

#include <stb/stb_dxt.h>
#include <stb/stb_image_resize.h>
#include <stb/stb_perlin.h>

static void work(int run) {
  seed(run);
  int w = 1 + below(16), h = 1 + below(16), to_w = 1 + below(16), to_h = 1 + below(16), channels = 1 + below(4);
  unsigned char *from = pixels(w * h * channels), *to = malloc(to_w * to_h * channels), *block = pixels(64), packed[16];
  stbir_resize_uint8_generic(from, w, h, 0, to, to_w, to_h, 0, channels, (int)below(channels + 1) - 1, below(4), 1 + below(4), below(6), below(2), 0);
  stb_compress_dxt_block(packed, block, below(2), below(4));
  stb_compress_bc4_block(packed, block);
  stb_compress_bc5_block(packed, block);
  stb_perlin_noise3_wrap_nonpow2(below(999) / 7.0f - 50, run, -1.5f, below(20), below(20), 0, below(256));
  stb_perlin_ridge_noise3(below(999) / 7.0f, run, 0.5f, 2, 0.5f, 1, below(5));
  free(from), free(to), free(block);
}

int main(void) { oracle_run(300, work); }
