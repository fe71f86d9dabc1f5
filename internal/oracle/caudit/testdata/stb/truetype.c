// Measures, renders and packs the glyphs of a font. The library does not claim to survive a corrupted one.
#define STB_RECT_PACK_IMPLEMENTATION
#define STB_TRUETYPE_IMPLEMENTATION
#include <stb/stb_rect_pack.h>
#include <stb/stb_truetype.h>
#include <stdio.h>

#include "samples.h"

static unsigned char file[1 << 20], atlas[128 * 128];

static void work(int run) {
  seed(run);
  stbtt_fontinfo font;
  if (!stbtt_InitFont(&font, file, stbtt_GetFontOffsetForIndex(file, 0))) abort();
  int point = 32 + below(below(2) ? 95 : 1200), w, h, x, y;
  float height = 6 + below(30), scale = stbtt_ScaleForPixelHeight(&font, height);
  stbtt_GetCodepointHMetrics(&font, point, &x, &y);
  stbtt_GetCodepointKernAdvance(&font, point, 'A' + below(26));
  stbtt_FindMatchingFont(file, below(2) ? "DejaVu Sans Book" : "None", below(2));
  free(stbtt_GetCodepointBitmapSubpixel(&font, scale, scale, 0.25f, 0.5f, point, &w, &h, &x, &y));
  free(stbtt_GetCodepointSDF(&font, scale / 2, point, 2, 128, 32, &w, &h, &x, &y));
  stbtt_bakedchar baked[8];
  stbtt_BakeFontBitmap(file, 0, height, atlas, 128, 128, point, 8, baked);
  stbtt_pack_context packer;
  stbtt_packedchar packed[8];
  stbtt_PackBegin(&packer, atlas, 128, 128, 0, 1, 0);
  stbtt_PackSetOversampling(&packer, 1 + below(6), 1 + below(6));
  stbtt_PackFontRange(&packer, file, 0, height / 2, point, 8, packed);
  stbtt_PackEnd(&packer);
}

int main(void) {
  FILE *font = fopen(FONT, "rb");
  if (!font || !fread(file, 1, sizeof file, font)) return 1;
  oracle_run(60, work);
}
