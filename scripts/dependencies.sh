# shellcheck shell=bash
# Builds the libraries for one platform (windows-x64, windows-x86 or linux) into the cache, and
# links them into build/deps/PLATFORM, where CMake looks.

HEADER_PACKAGES=(libtomlplusplus-dev libcli11-dev libspdlog-dev libfmt-dev nlohmann-json3-dev
    libxxhash-dev)
HEADER_FOLDERS=(toml++ CLI spdlog fmt nlohmann xxhash.h)

# cmake_install PLATFORM SOURCE PREFIX OPTIONS...
cmake_install() {
    local platform=$1 source=$2 prefix=$3 toolchain=()
    shift 3
    [[ $platform == linux ]] || toolchain=(--toolchain "$ROOT/cmake/$platform.cmake")
    cmake -S "$source" -B "$prefix/build" -G Ninja "${toolchain[@]}" -DCMAKE_BUILD_TYPE=Release \
        -DCMAKE_C_FLAGS_RELEASE="-O2 -DNDEBUG -ffunction-sections" -DCMAKE_INSTALL_PREFIX="$prefix" \
        -DCMAKE_INSTALL_LIBDIR=lib -DBUILD_SHARED_LIBS=OFF "$@"
    cmake --build "$prefix/build" --target install
    rm -rf "$prefix/build"
}

build_mbedtls() {
    cmake_install "$1" "$(source_tree mbedtls)" "$2" -DGEN_FILES=OFF -DENABLE_TESTING=OFF \
        -DENABLE_PROGRAMS=OFF -DMBEDTLS_FATAL_WARNINGS=OFF
}

build_open62541() {
    local source mbedtls flags='' conditions=OFF
    source=$(source_tree open62541)
    mbedtls=$(library_prefix "$1" mbedtls)
    # Windows' select() otherwise watches 64 sockets and ignores the rest.
    [[ $1 == linux ]] || flags=-DFD_SETSIZE=1024
    # The stock server of the tests needs conditions.
    [[ $1 != linux ]] || conditions=ON
    cmake_install "$1" "$source" "$2" -DCMAKE_C_FLAGS="$flags" -DUA_NAMESPACE_ZERO=FULL \
        -DUA_NODESET_DIR="$source/nodeset" -DUA_ENABLE_ENCRYPTION=MBEDTLS -DUA_ENABLE_PUBSUB=OFF \
        -DUA_ENABLE_PUBSUB_INFORMATIONMODEL=OFF -DUA_ENABLE_DISCOVERY=OFF -DUA_FORCE_WERROR=OFF \
        -DUA_ENABLE_DIAGNOSTICS=OFF -DUA_LOGLEVEL=300 -DCMAKE_INTERPROCEDURAL_OPTIMIZATION=OFF \
        -DUA_ENABLE_SUBSCRIPTIONS_ALARMS_CONDITIONS="$conditions" \
        -DCMAKE_PROJECT_INCLUDE="$ROOT/cmake/open62541-namespace-zero.cmake" \
        -DMBEDTLS_INCLUDE_DIRS="$mbedtls/include" -DMBEDTLS_LIBRARY="$mbedtls/lib/libmbedtls.a" \
        -DMBEDX509_LIBRARY="$mbedtls/lib/libmbedx509.a" \
        -DMBEDCRYPTO_LIBRARY="$mbedtls/lib/libmbedcrypto.a"
    rm -rf "$2/share"
    # Decoding an event takes twenty allocations, so these go to mimalloc as our own do.
    [[ $1 != windows-x64 ]] || x86_64-w64-mingw32-objcopy "$2/lib/libopen62541.a" \
        --redefine-sym={malloc=mi_malloc,calloc=mi_calloc,realloc=mi_realloc,free=mi_free}
}

build_sqlite3() {
    local tools=
    [[ $1 != windows-x64 ]] || tools=x86_64-w64-mingw32-
    [[ $1 != windows-x86 ]] || tools=i686-w64-mingw32-
    mkdir -p "$2/include" "$2/lib"
    cp "$(source_tree sqlite3)/sqlite3.h" "$2/include"
    "${tools}gcc" -O1 -DSQLITE_OMIT_LOAD_EXTENSION -DSQLITE_DQS=0 -DSQLITE_DEFAULT_MEMSTATUS=0 \
        -c "$(source_tree sqlite3)/sqlite3.c" -o "$2/sqlite3.o"
    "${tools}ar" rcs "$2/lib/libsqlite3.a" "$2/sqlite3.o"
    rm "$2/sqlite3.o"
}

build_utf8proc() {
    cmake_install "$1" "$(source_tree utf8proc)" "$2"
}

# With clang, because GCC only emulates thread-local storage on Windows.
build_mimalloc() {
    local target=x86_64-w64-mingw32 source
    source=$(source_tree mimalloc)
    mkdir -p "$2/lib"
    cp -r "$source/include" "$2"
    clang --target=$target -O2 -DNDEBUG -DMI_STATIC_LIB -D_WIN32_WINNT=0x0601 -I"$source/include" \
        -c "$source/src/static.c" -o "$2/mimalloc.o"
    "$target-ar" rcs "$2/lib/libmimalloc.a" "$2/mimalloc.o"
    rm "$2/mimalloc.o"
}

library_prefix() {
    echo "$CACHE/libraries/$1/$2-$({ source_key "$2" && declare -f cmake_install "build_$2"; } | short_hash)"
}

need_library() {
    local platform=$1 name=$2 prefix
    prefix=$(library_prefix "$platform" "$name")
    [[ -e $prefix/.complete ]] || need_source "$name"
    once "$prefix" step "Building $name for $platform" "build_$name" "$platform" "$prefix"
    ln -sfn "$prefix" "$ROOT/build/deps/$platform/$name"
}

need_dependencies() {
    local platform=$1 name sqlite headers=$ROOT/build/deps/$1/headers
    need_packages build-essential cmake ninja-build python3 dpkg-dev debian-archive-keyring tcl \
        googletest "${HEADER_PACKAGES[@]}"
    case $platform in
        windows-x64) need_packages g++-mingw-w64-x86-64-posix wine64-tools lld clang ;;
        windows-x86) need_packages g++-mingw-w64-i686-posix wine64-tools lld ;;
    esac
    # A folder of their own keeps the host's other headers off MinGW's path.
    mkdir -p "$headers"
    for name in "${HEADER_FOLDERS[@]}"; do ln -sfn "/usr/include/$name" "$headers/$name"; done
    need_source cpp-httplib
    ln -sfn "$(source_tree cpp-httplib)/httplib.h" "$headers/httplib.h"
    # SQLite is one file, and much of open62541's build is one Python script: together they fill
    # two cores.
    need_source sqlite3
    need_library "$platform" sqlite3 &
    sqlite=$!
    for name in mbedtls open62541 utf8proc; do need_library "$platform" "$name"; done
    [[ $platform != windows-x64 ]] || need_library "$platform" mimalloc
    wait "$sqlite"
}
