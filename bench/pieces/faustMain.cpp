// Runs a mono Faust program and writes its 16-bit samples. Arguments: the file, and how many samples.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <faust/dsp/dsp.h>
#include <faust/gui/UI.h>
#include <faust/gui/meta.h>

<<includeIntrinsic>>
<<includeclass>>

int main(int, char** arguments) {
  static mydsp program;
  program.init(44100);
  std::FILE* file = std::fopen(arguments[1], "wb");
  float block[4096];
  float* outputs[] = {block};
  std::int16_t samples[4096];
  for (long left = std::atol(arguments[2]); left > 0; left -= 4096) {
    const int count = std::min(left, 4096L);
    program.compute(count, nullptr, outputs);
    for (int i = 0; i < count; i++) samples[i] = std::lrint(block[i] * 32767);
    std::fwrite(samples, 2, count, file);
  }
  return std::fclose(file);
}
