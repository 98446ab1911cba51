#!/usr/bin/env bash
# Checks the other systems from Debian on x86-64. docs/building.md says what this does and does not show.
#
#   xtask/cross.sh windows   Runs the tests that touch the system under Wine, then makes the archive
#   xtask/cross.sh macos     Type-checks everything that ships, and the tests, for Apple silicon
#   xtask/cross.sh arm       Runs the sound tests and the LV2's under QEMU, makes the archive, and compares its sound
set -euo pipefail
cd "$(dirname "$0")/.."

readonly windows=x86_64-pc-windows-gnu macos=aarch64-apple-darwin arm=aarch64-unknown-linux-gnu
# Against the sound itself. One splice in another place would be some 40 dB over this.
readonly loudest_difference_db=-70
export CARGO_TARGET_DIR="$PWD/target/cross"

require() {
    if ! dpkg --status "$@" >/dev/null 2>&1; then
        echo "This needs: apt-get install $*" >&2
        exit 1
    fi
}

# Debian's Rust comes with the standard library's source, so it builds for any target with no download.
# With `test` always among its crates, the tests and the archive share one build of the dependencies.
with_debian_rust() {
    PATH="/usr/bin:$PATH" RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,test "$@"
}

# Makes the archive for a target, and unpacks it in the folder that it then enters.
unpack_archive() {
    # The packer runs here, so the usual Rust builds it.
    cargo build --package xtask
    rm -rf "$CARGO_TARGET_DIR/dist"
    with_debian_rust "$CARGO_TARGET_DIR/debug/xtask" dist --target "$1"
    cd "$CARGO_TARGET_DIR/dist"
    unzip -q ./*.zip
}

start_wine() {
    export WINEPREFIX="$CARGO_TARGET_DIR/wine" WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml="
    mkdir -p "$WINEPREFIX"
    wineboot --init
    trap 'wineserver --kill || true' EXIT

    # The VST3 opens a hidden window. This driver gives it one with no display, from Wine's next start.
    wine reg add 'HKCU\Software\Wine\Drivers' /v Graphics /d null /f
    wineserver --wait

    # Rust takes its random numbers from a library that Wine 8 lacks. An older call does the same.
    local library="$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll"
    if [[ ! -e $library ]]; then
        printf 'EXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >"$WINEPREFIX/forward.def"
        x86_64-w64-mingw32-gcc -shared -o "$library" "$WINEPREFIX/forward.def"
    fi
}

check_windows() {
    require rustc-web cargo-web rust-web-src gcc-mingw-w64-x86-64-win32 wine wine64 unzip
    start_wine
    with_debian_rust cargo test --release --no-fail-fast --target $windows \
        --test cli --test host --test presets --test editor --config "target.$windows.runner = 'wine'"

    unpack_archive $windows
    wine ./*/heeltoe.exe demo
    wine ./*/heeltoe.exe render heeltoe-demo/dry.wav again.wav --engine poly --shift -5
    wine ./*/heeltoe.exe render - - --engine poly --shift -5 <heeltoe-demo/dry.wav | cmp - again.wav
}

check_macos() {
    require rustc-web cargo-web rust-web-src
    with_debian_rust cargo check --release --target $macos --features live --all-targets
}

# The RMS level in dB of what SoX makes of its arguments.
level() {
    sox "$@" -n stats 2>&1 | awk '/^RMS lev dB/ { print ($4 == "-inf" ? -999 : $4) }'
}

check_arm() {
    require rustc-web cargo-web rust-web-src gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user sox unzip
    export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
    with_debian_rust cargo test --release --no-fail-fast --target $arm --test sound --test lv2 \
        --config "target.$arm.runner = 'qemu-aarch64'"

    PATH="/usr/bin:$PATH" cargo build --release --no-default-features --features cli
    local native="$CARGO_TARGET_DIR/release/heeltoe" engine sound flags apart
    local sounds=("--shift -12" "--shift -2" "--shift 7" "--shift -5 --voice2 key --voice3 lowest --tone 100")
    unpack_archive $arm
    "$native" demo
    for engine in solad grain poly; do
        for sound in "${sounds[@]}"; do
            read -ra flags <<<"--engine $engine $sound --bits float"
            "$native" render heeltoe-demo/dry.wav x86.wav "${flags[@]}"
            qemu-aarch64 ./*/heeltoe render heeltoe-demo/dry.wav arm.wav "${flags[@]}"
            apart=$(awk "BEGIN { print $(level -m -v 1 x86.wav -v -1 arm.wav) - ($(level x86.wav)) }")
            echo "$engine $sound: the difference between ARM and x86 is at $apart dB"
            awk "BEGIN { exit $apart > $loudest_difference_db }"
        done
    done
}

case "$*" in
windows) check_windows ;;
macos) check_macos ;;
arm) check_arm ;;
*)
    echo "Usage: xtask/cross.sh windows|macos|arm" >&2
    exit 2
    ;;
esac
echo "The check for $1 passed."
