// Samples the program that stanc wrote to model.hpp, with NUTS and Stan's usual settings. Prints the draws as CSV.
#include "model.hpp"

#include <iostream>
#include <stan/callbacks/stream_logger.hpp>
#include <stan/callbacks/stream_writer.hpp>
#include <stan/io/empty_var_context.hpp>
#include <stan/services/sample/hmc_nuts_diag_e_adapt.hpp>

int main() {
  const int seed = 1, chain = 1, warmup = 1000, draws = 8000;
  stan::io::empty_var_context nothing;
  stan::model::model_base& model = new_model(nothing, seed, &std::cerr);
  stan::callbacks::interrupt interrupt;
  stan::callbacks::stream_logger logger(std::cerr, std::cerr, std::cerr, std::cerr, std::cerr);
  stan::callbacks::writer unused;
  stan::callbacks::stream_writer output(std::cout, "# ");
  std::cout.precision(12);
  return stan::services::sample::hmc_nuts_diag_e_adapt(
      model, nothing, seed, chain, 2, warmup, draws, 1, false, 1000, 1, 0, 10, 0.8, 0.05, 0.75, 10, 75, 50, 25,
      interrupt, logger, unused, output, unused);
}
