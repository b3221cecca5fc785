#include <curlew/mesh/deal_ii.h>
#include <curlew/parallel/errors.h>

#include <dlfcn.h>
#include <fmt/format.h>

namespace curlew::mesh {

// The program's run path leads to the module, in the build folder and once it is installed.
const DealII &DealII::load()
{
  static const DealII *const loaded = [] {
    void *const module = dlopen("libcurlew_deal_ii_module.so", RTLD_LAZY);
    void *const entry = module != nullptr ? dlsym(module, "curlew_deal_ii") : nullptr;
    if (entry == nullptr)
      throw Error(
          fmt::format("this run needs deal.II, which cannot be loaded: {}.\nBuild or "
                      "install Curlew again, or add the module's folder to LD_LIBRARY_PATH.",
                      dlerror()));
    return reinterpret_cast<decltype(&curlew_deal_ii)>(entry)();
  }();
  return *loaded;
}

} // namespace curlew::mesh
