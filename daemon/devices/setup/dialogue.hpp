// Set-up: the dialogue that takes an owner from a cable to a saved device.
#pragma once

#include "plotd/daemon/jobs/job_registry.hpp"
#include "plotd/protocol/test_figures.hpp"

namespace plotd {

// Shows a question, and waits for the request that answers it. Throws StreamError if none comes.
using Presenter = std::function<DeviceRequest(const Question&)>;

// Runs the whole dialogue on the caller's thread, and gives its closing words. `port` may be empty.
// If it throws before the device is saved, nothing of the device is left.
Question set_up_machine(JobRegistry& registry, Privilege privilege, const std::string& port,
                        const Presenter& present);

// Makes a job of the figure, and does not wait for a machine to draw it.
JobReport submit_figure(JobRegistry& registry, const std::string& device, const TestFigure& figure);

}  // namespace plotd
