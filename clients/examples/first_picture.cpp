// The shortest way to a picture: one line on the default device.

#include <iostream>

#include "plotd/client.hpp"

int main() try {
    plotd::Client plot = plotd::connect();
    plot.move(20, 20);
    plot.draw(190, 277);
    std::cout << plot.end().files.at(0) << '\n';
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
