// A Soapy module whose radios buffer as the real drivers do. The air is a file of 8-bit I and Q,
// which a transmitter appends to and a receiver follows.
//
// The air waits for a transmitter that runs dry and for a receiver that lags, so that a loaded
// machine neither damages a burst nor delays it.

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <algorithm>
#include <chrono>
#include <complex>
#include <condition_variable>
#include <deque>
#include <fstream>
#include <map>
#include <mutex>
#include <random>
#include <thread>

namespace {

using sample = std::complex<float>;
using buffer = std::vector<std::int8_t>;
using std::chrono::microseconds;
using std::chrono::steady_clock;

constexpr float full_scale = 127;
constexpr size_t rtl_buffer_size = 131072;

/// How many samples each receiver has read, unless its air has fallen silent.
class listeners {
public:
    void note(const void* receiver, size_t position) {
        const std::lock_guard lock(mutex_);
        positions_[receiver] = position;
    }

    void forget(const void* receiver) {
        const std::lock_guard lock(mutex_);
        positions_.erase(receiver);
    }

    bool are_near(size_t sent) {
        const std::lock_guard lock(mutex_);
        return std::all_of(positions_.begin(), positions_.end(), [sent](const auto& entry) {
            return sent <= entry.second + 2 * rtl_buffer_size;
        });
    }

private:
    std::mutex mutex_;
    std::map<const void*, size_t> positions_;
} all_listeners;

double number(const SoapySDR::Kwargs& arguments, const std::string& key, double otherwise) {
    return arguments.count(key) != 0 ? std::stod(arguments.at(key)) : otherwise;
}

std::int8_t quantized(float value) {
    return static_cast<std::int8_t>(std::clamp(value, -1.0F, 1.0F) * full_scale);
}

/// The settings that gr-soapy's blocks insist on.
class radio : public SoapySDR::Device {
public:
    size_t getNumChannels(int) const override { return 1; }
    SoapySDR::RangeList getSampleRateRange(int, size_t) const override { return {{1e3, 20e6}}; }
    void setSampleRate(int, size_t, double rate) override { sample_rate = rate; }
    double getSampleRate(int, size_t) const override { return sample_rate; }
    void setFrequency(int, size_t, double hertz, const SoapySDR::Kwargs&) override {
        frequency = hertz;
    }
    std::vector<std::string> listGains(int, size_t) const override {
        return {"AMP", "VGA", "TUNER"};
    }
    SoapySDR::Range getGainRange(int, size_t, const std::string&) const override { return {0, 47}; }
    SoapySDR::ArgInfoList getStreamArgsInfo(int, size_t) const override {
        SoapySDR::ArgInfo length;
        length.key = "bufflen";
        return {length};
    }
    SoapySDR::Stream* setupStream(int, const std::string&, const std::vector<size_t>&,
                                  const SoapySDR::Kwargs&) override {
        return reinterpret_cast<SoapySDR::Stream*>(this);
    }

protected:
    double sample_rate = 1e6;
    double frequency = 0;
};

/// Sends whole buffers only, at `speed` times the sample rate, and discards the rest on stopping.
template <size_t buffer_size, size_t buffer_count>
class transmitter : public radio {
public:
    explicit transmitter(const SoapySDR::Kwargs& arguments)
        : air_(arguments.at("air"), std::ios::binary | std::ios::app),
          speed_(number(arguments, "speed", 1)) {}

    size_t getStreamMTU(SoapySDR::Stream*) const override { return buffer_size; }

    int activateStream(SoapySDR::Stream*, int, long long, size_t) override {
        active_ = true;
        sender_ = std::thread([this] { send(); });
        return 0;
    }

    int deactivateStream(SoapySDR::Stream*, int, long long) override {
        {
            const std::lock_guard lock(mutex_);
            active_ = false;
        }
        changed_.notify_all();
        sender_.join();
        full_.clear();
        partial_.clear();
        return 0;
    }

    int writeStream(SoapySDR::Stream*, const void* const* channels, size_t count, int&, long long,
                    long timeout) override {
        std::unique_lock lock(mutex_);
        if (!changed_.wait_for(lock, microseconds(timeout),
                               [this] { return full_.size() < buffer_count; })) {
            return SOAPY_SDR_TIMEOUT;
        }
        count = std::min(count, buffer_size - partial_.size() / 2);
        const auto* values = static_cast<const float*>(channels[0]);
        std::transform(values, values + 2 * count, std::back_inserter(partial_), quantized);
        if (partial_.size() == 2 * buffer_size) {
            full_.push_back(std::move(partial_));
            partial_.clear();
            changed_.notify_all();
        }
        return static_cast<int>(count);
    }

private:
    void send() {
        const microseconds duration(static_cast<long>(1e6 * buffer_size / sample_rate / speed_));
        auto due = steady_clock::now();
        std::unique_lock lock(mutex_);
        while (true) {
            if (full_.empty()) {
                changed_.wait(lock, [this] { return !active_ || !full_.empty(); });
                due = steady_clock::now();
            }
            due += duration;
            while (!changed_.wait_until(lock, due, [this] { return !active_; }) &&
                   !all_listeners.are_near(sent_)) {
                due = steady_clock::now() + std::chrono::milliseconds(2);
            }
            if (!active_) {
                return;
            }
            sent_ += buffer_size;
            air_.write(reinterpret_cast<const char*>(full_.front().data()), 2 * buffer_size);
            air_.flush();
            full_.pop_front();
            changed_.notify_all();
        }
    }

    std::ofstream air_;
    double speed_;
    std::mutex mutex_;
    std::condition_variable changed_;
    bool active_ = false;
    size_t sent_ = 0;
    buffer partial_;
    std::deque<buffer> full_;
    std::thread sender_;
};

/// Gives whole buffers only, `ppm` off the frequency, with DC and noise of the deviation `noise`.
class receiver : public radio {
public:
    explicit receiver(const SoapySDR::Kwargs& arguments)
        : air_(arguments.at("air"), std::ios::binary), ppm_(number(arguments, "ppm", 0)) {
        std::mt19937 generator(1); // NOLINT(cert-msc32-c, cert-msc51-cpp)
        std::normal_distribution<float> normal(0, std::sqrt(0.5F));
        const auto deviation = static_cast<float>(number(arguments, "noise", 0.1));
        for (sample& value : noise_) {
            value = deviation * sample(normal(generator), normal(generator)) + 0.02F;
        }
    }

    size_t getStreamMTU(SoapySDR::Stream*) const override { return buffer_size; }
    int activateStream(SoapySDR::Stream*, int, long long, size_t) override { return 0; }

    int deactivateStream(SoapySDR::Stream*, int, long long) override {
        all_listeners.forget(this);
        return 0;
    }

    int readStream(SoapySDR::Stream*, void* const* channels, size_t count, int&, long long&,
                   long timeout) override {
        if (position_ % buffer_size == 0 && !refill(steady_clock::now() + microseconds(timeout))) {
            all_listeners.forget(this);
            return SOAPY_SDR_TIMEOUT;
        }
        all_listeners.note(this, position_);
        count = std::min(count, buffer_size - position_ % buffer_size);
        const auto turn = std::polar(1.0, 2 * M_PI * ppm_ * 1e-6 * frequency / sample_rate);
        auto* samples = static_cast<sample*>(channels[0]);
        for (size_t index = 0; index < count; ++index, ++position_) {
            const std::int8_t* pair = &heard_[2 * (position_ % buffer_size)];
            const sample sent = sample(pair[0], pair[1]) / full_scale;
            samples[index] = sent * sample(phase_ *= turn) + noise_[position_ % noise_.size()];
        }
        return static_cast<int>(count);
    }

private:
    static constexpr size_t buffer_size = rtl_buffer_size;

    bool refill(steady_clock::time_point deadline) {
        do {
            air_.clear();
            air_.seekg(static_cast<std::streamoff>(2 * position_));
            if (air_.read(reinterpret_cast<char*>(heard_.data()), 2 * buffer_size)) {
                return true;
            }
            std::this_thread::sleep_for(std::chrono::milliseconds(5));
        } while (steady_clock::now() < deadline);
        return false;
    }

    std::ifstream air_;
    double ppm_;
    std::vector<sample> noise_ = std::vector<sample>(200003);
    buffer heard_ = buffer(2 * buffer_size);
    size_t position_ = 0;
    std::complex<double> phase_ = 1;
};

template <class device>
SoapySDR::Registry driver(const std::string& name) {
    return {name, [](const SoapySDR::Kwargs& arguments) { return SoapySDR::KwargsList{arguments}; },
            [](const SoapySDR::Kwargs& arguments) -> SoapySDR::Device* {
                return new device(arguments);
            },
            SOAPY_SDR_ABI_VERSION};
}

// SoapyHackRF holds 15 buffers, and libhackrf has 4 more on their way.
const auto hackrf = driver<transmitter<131072, 19>>("hackrf");
const auto pluto = driver<transmitter<4096, 4>>("plutosdr");
const auto lime = driver<transmitter<1020, 4112>>("lime");
const auto rtl_sdr = driver<receiver>("rtlsdr");

} // namespace
