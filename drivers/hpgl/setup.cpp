// What set-up asks about a cutter. A plotter tells all that is needed by itself.

#include "plotd/drivers/hpgl/device.hpp"
#include "plotd/drivers/setup_guide.hpp"

namespace plotd::hpgl {
namespace {

void measure_material(Interview& owner) {
    if (owner.option("model") == "cutter") {
        owner.ask_option("size", "600x400", "The size of the material, in mm?", "");
    }
}

void measure_blade(Interview& owner) {
    if (owner.option("model") == "cutter") {
        owner.ask_option("blade-offset", "0.25",
                         "The blade's offset in mm, or 0 if the cutter allows for it?", "");
    }
}

constexpr const char* cutter_uri = "hpgl:?baud=9600&model=cutter&overcut=1";

}  // namespace

const SetupGuide setup_guide{
    .kinds = {{1, {"cutter", "A vinyl cutter that takes HP-GL"}, cutter_uri},
              {2, {"hpgl", "An HP or Roland plotter"}, "hpgl:?baud=9600"}},
    .describe = {measure_material, measure_blade}};

}  // namespace plotd::hpgl
