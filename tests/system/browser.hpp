#pragma once

#include <string>

#include "tests/system/background.hpp"

namespace perigee::test {

/// Headless Chromium, which can reach 127.0.0.1 and nothing else.
class Browser {
 public:
  Browser(const ScratchFolder& folder, const std::string& url);

  void open(const std::string& url);
  /// With the mouse, from one point of the window to another.
  void drag(double from_x, double from_y, double to_x, double to_y);

  /// The value of a JavaScript expression, as a string.
  std::string evaluate(const std::string& expression);
  /// False if the expression does not come true within a minute.
  [[nodiscard]] bool wait_for(const std::string& expression);
  /// The page's exceptions, failed loads and console messages so far.
  [[nodiscard]] const std::string& complaints() const { return complaints_; }

 private:
  /// Of the DevTools protocol. The parameters and the answer are JSON.
  std::string call(const std::string& method, const std::string& parameters = "{}");

  Background chromium_;
  std::string session_;
  int calls_ = 0;
  std::string complaints_;
};

}  // namespace perigee::test
