#pragma once

#include <pcl_ia_registration/support/interruption.h>

#include <map>
#include <memory>
#include <mutex>
#include <optional>

namespace pcl_ia {

/// A value that the first thread to ask for it makes, while the others wait. If making it throws,
/// the next to ask tries again.
template <typename Value>
class Lazy {
 public:
  template <typename Make>
  const Value& get(const Make& make) const {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (!value_) {
      Interruption::current().throw_if_due();
      const InterruptionScope making({Interruption::current().is_due, true});
      value_.reset(new Value(make()));  // The value need not be movable.
    }
    return *value_;
  }

 private:
  mutable std::mutex mutex_;
  mutable std::unique_ptr<const Value> value_;
};

/// A Lazy value for each key.
template <typename Key, typename Value>
class LazyMap {
 public:
  template <typename Make>
  const Value& get(const Key& key, const Make& make) const {
    std::unique_lock<std::mutex> lock(mutex_);
    const Lazy<Value>& value = values_[key];
    lock.unlock();
    return value.get(make);
  }

 private:
  mutable std::mutex mutex_;
  mutable std::map<Key, Lazy<Value>> values_;
};

}  // namespace pcl_ia
