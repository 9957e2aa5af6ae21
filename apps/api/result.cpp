#include <fmt/core.h>

#include <algorithm>
#include <perigee/perigee.hpp>

#include "apps/json.hpp"

namespace perigee {
inline namespace v1 {

struct Value::Node {
  /// Points into the whole document, and keeps it alive.
  std::shared_ptr<const apps::Json> json;
  /// As "result.position.x_m", for errors.
  std::string path;

  /// Gives the JSON if it `is` what the caller wants.
  [[nodiscard]] const apps::Json& as(bool is, std::string_view wanted) const {
    if (is) return *json;
    throw Error(Error::Kind::usage, fmt::format("{}: it is {} and no {}; see what the command's --json prints", path,
                                                json->type_name(), wanted));
  }
};

Value::Value(Node node) : node_(std::make_shared<const Node>(std::move(node))) {}

Value Value::parse(std::string_view json) {
  try {
    return Value({std::make_shared<const apps::Json>(apps::Json::parse(json)), "result"});
  } catch (const apps::Json::exception& error) {
    throw Error(Error::Kind::data, fmt::format("the text is no JSON: {}", error.what()));
  }
}

bool Value::has(std::string_view key) const {
  const auto found = node_->json->find(std::string(key));
  return found != node_->json->end() && !found->is_null();
}

Value Value::operator[](std::string_view key) const {
  const apps::Json& object = node_->as(node_->json->is_object(), "object");
  const auto found = object.find(std::string(key));
  if (found == object.end()) {
    throw Error(Error::Kind::usage,
                fmt::format("{}: it has no key '{}'; see what the command's --json prints", node_->path, key));
  }
  return Value({{node_->json, &*found}, fmt::format("{}.{}", node_->path, key)});
}

std::vector<Value> Value::items() const {
  const apps::Json& list = node_->as(node_->json->is_array(), "list");
  std::vector<Value> values;
  values.reserve(list.size());
  for (const apps::Json& item : list)
    values.push_back(Value({{node_->json, &item}, fmt::format("{}[{}]", node_->path, values.size())}));
  return values;
}

double Value::number() const { return node_->as(node_->json->is_number(), "number").get<double>(); }
bool Value::boolean() const { return node_->as(node_->json->is_boolean(), "boolean").get<bool>(); }
std::string Value::text() const { return node_->as(node_->json->is_string(), "text").get<std::string>(); }
std::string Value::json() const { return node_->json->dump(); }

struct Result::Content {
  Value summary;
  std::vector<std::string> warnings;
};

Result::Result(Value summary, std::vector<std::string> warnings)
    : content_(std::make_shared<const Content>(Content{std::move(summary), std::move(warnings)})) {}

Value Result::summary() const { return content_->summary; }
Value Result::operator[](std::string_view key) const { return content_->summary[key]; }
std::vector<std::string> Result::warnings() const { return content_->warnings; }

std::vector<Detection> Result::detections() const {
  const std::vector<Value> rows = content_->summary["detections"].items();
  std::vector<Detection> found(rows.size());
  std::ranges::transform(rows, found.begin(), [](const Value& row) {
    return Detection{row["signal"].text(), static_cast<int>(row["prn"].number()), row["doppler_hz"].number(),
                     row["code_offset_ms"].number(), row["cn0_dbhz"].number()};
  });
  return found;
}

EarthFixed Result::position_m() const {
  const Value position = content_->summary["position"];
  return {position["x_m"].number(), position["y_m"].number(), position["z_m"].number()};
}

}  // namespace v1
}  // namespace perigee
