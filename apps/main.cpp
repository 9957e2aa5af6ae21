#include <string>
#include <vector>

#include "apps/program.hpp"

int main(int count, char** words) {
  return perigee::apps::run_program(std::vector<std::string>(words + 1, words + count));
}
