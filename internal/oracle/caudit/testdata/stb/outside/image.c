// Makes the JPEG files that image.c reads. The library's writer shifts
// bits out of an int, which would end each run if UBSan watched it.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STB_IMAGE_WRITE_STATIC
#pragma clang attribute push(__attribute__((no_sanitize("undefined"))), apply_to = function)
#include <stb/stb_image_write.h>
#pragma clang attribute pop

void write_jpeg(stbi_write_func *put, int w, int h, int channels, const void *data, int quality) {
  stbi_write_jpg_to_func(put, 0, w, h, channels, data, quality);
}
