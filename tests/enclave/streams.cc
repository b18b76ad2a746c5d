/* SPDX-License-Identifier: BSD-2-Clause */
// Sums the numbers on standard input, with iostreams, containers and exceptions.
#include <iostream>
#include <map>
#include <stdexcept>
#include <string>

namespace
{
struct Farewell {
    ~Farewell()
    {
        std::cout << "destroyed" << std::endl;
    }
} farewell;
} // namespace

int main()
{
    std::map<std::string, double> totals;

    for (std::string word; std::cin >> word;) {
        try {
            totals["sum"] += std::stod(word);
        } catch (const std::invalid_argument &) {
            totals["words"]++;
        }
    }
    for (const auto &total : totals)
        std::cout << total.first << ' ' << total.second << '\n';
}
