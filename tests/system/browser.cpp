#include "tests/system/browser.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <thread>

namespace perigee::test {
namespace {

using Json = nlohmann::json;

constexpr std::string_view message_end{"\0", 1};

// Its sandbox cannot run as root, and it is shown our own pages alone.
constexpr const char* command =
    "HOME=$PWD TMPDIR=$PWD exec chromium --headless --no-sandbox --disable-gpu --disable-dev-shm-usage --no-first-run "
    "--disable-background-networking --disable-component-update --disable-sync --disable-extensions --no-proxy-server "
    "--disable-features=MediaRouter --host-resolver-rules='MAP * ~NOTFOUND, EXCLUDE 127.0.0.1' "
    "--user-data-dir=chromium --window-size=1280,1000 --remote-debugging-pipe about:blank 3<&0 4>&1 >chromium.log 2>&1";

}  // namespace

Browser::Browser(const ScratchFolder& folder, const std::string& url) : chromium_(folder, command) {
  const Json target = Json::parse(call("Target.createTarget", R"({"url": "about:blank"})"));
  const Json request{{"targetId", target.at("targetId")}, {"flatten", true}};
  session_ = Json::parse(call("Target.attachToTarget", request.dump())).at("sessionId");
  call("Runtime.enable");
  call("Log.enable");
  open(url);
}

void Browser::open(const std::string& url) { call("Page.navigate", Json{{"url", url}}.dump()); }

void Browser::drag(double from_x, double from_y, double to_x, double to_y) {
  const auto send = [&](const char* type, double x, double y) {
    call("Input.dispatchMouseEvent",
         Json{{"type", type}, {"x", x}, {"y", y}, {"button", "left"}, {"buttons", 1}, {"clickCount", 1}}.dump());
  };
  send("mousePressed", from_x, from_y);
  send("mouseMoved", to_x, to_y);
  send("mouseReleased", to_x, to_y);
}

std::string Browser::evaluate(const std::string& expression) {
  const Json request{{"expression", fmt::format("String({})", expression)}};
  const Json result = Json::parse(call("Runtime.evaluate", request.dump())).at("result");
  return result.value("value", result.dump());
}

bool Browser::wait_for(const std::string& expression) {
  return eventually([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
    return evaluate(expression) == "true";
  });
}

std::string Browser::call(const std::string& method, const std::string& parameters) {
  Json request{{"id", ++calls_}, {"method", method}, {"params", Json::parse(parameters)}};
  if (!session_.empty()) request["sessionId"] = session_;
  chromium_.peer().send(request.dump().append(message_end));
  for (;;) {
    std::string text = chromium_.peer().read_through(message_end);
    if (!text.ends_with(message_end)) throw std::runtime_error("Chromium does not answer; is it installed?");
    text.pop_back();
    const Json message = Json::parse(text);
    if (message.value("id", 0) == calls_) {
      if (!message.contains("result")) throw std::runtime_error(text);
      return message.at("result").dump();
    }
    const std::string event = message.value("method", "");
    if (event == "Runtime.exceptionThrown" || event == "Runtime.consoleAPICalled" || event == "Log.entryAdded") {
      complaints_ += text;
    }
  }
}

}  // namespace perigee::test
