// Runs a small drawing through a device that writes files.
#pragma once

#include "plotd/drivers/table.hpp"
#include "test_folder.hpp"

namespace plotd {

class Recording {
public:
    // `uri` has no target: "hpgl:?model=dxy".
    Recording(const std::string& uri, Size page, const std::string& name = "") {
        DeviceUri parsed = DeviceUri::parse(uri);
        parsed.target = folder_.path();
        device_ = make_device(parsed).as_file();
        output_ = device_->open({name, page, [this](auto&&...) { return folder_.create("out"); }});
    }

    const Device& device() const { return *device_; }
    Output& output() { return *output_; }

    Recording& pen(const Pen& pen) {
        output_->select_pen(pen);
        return *this;
    }

    Recording& stroke(const std::vector<PagePoint>& points) {
        std::vector<Action> actions(points.size(), Action::draw);
        actions.front() = Action::move;
        output_->draw({points, actions});
        return *this;
    }

    std::string finish() {
        output_->finish();
        return folder_.read("out");
    }

private:
    TestFolder folder_;
    std::shared_ptr<const FileDevice> device_;
    std::unique_ptr<Output> output_;
};

}  // namespace plotd
