#pragma once

/// Highway's tag for vectors of at most `lanes`. Release 0.16 must be told that a scalar has one.
#define PCL_IA_VECTORS(Value, lanes) hn::CappedTag<Value, (HWY_TARGET == HWY_SCALAR ? 1 : (lanes))>
