#include "verifier/results/channel_file.hpp"

namespace jplt {

void write_channel_csv(const Channel& channel, Numbers numbers, OutputFile& file) {
  Table head{{{"support"}}};
  for (const std::string& query : channel.queries) head.columns.push_back({query, Kind::fraction});
  TableWriter writer(head, Format::csv, numbers);
  file.write(writer.head());
  for (std::size_t w = 0; w < channel.supports.size(); ++w) {
    TextRow cells{support_text(channel.supports[w])};
    for (const Probability& chance : channel.rows[w]) cells.push_back(chance.str());
    file.write(writer.row(std::move(cells)));
  }
  file.commit();
}

}  // namespace jplt
