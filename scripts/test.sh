# shellcheck shell=bash
# The test suites.

# run_suites PRESET JOBS [FOLDER...]
run_suites() {
    local preset=$1 jobs=$2
    shift 2
    ctest --test-dir "$ROOT/build/$preset" --output-on-failure --no-tests=error --parallel "$jobs" \
        -R "$(IFS='|' && echo "^(${*:-.*})\$")"
}

build_suites() {
    local preset=$1 targets=(suites)
    shift
    [[ $# -eq 0 ]] || targets=("${@/#/test_}")
    build_preset "$preset" "${targets[@]}"
}

# GoogleTest programs under ASan and UBSan. Arguments are folders of tests/native.
test_native() {
    build_suites linux-asan "$@"
    run_suites linux-asan "$(nproc)" "$@"
}

# The same programs under ThreadSanitizer.
test_threads() {
    build_suites linux-tsan "$@"
    run_suites linux-tsan "$(nproc)" "$@"
}

# GoogleTest programs under Wine. Arguments are folders of tests/windows.
test_windows() {
    build_preset windows-x64 programs
    build_suites windows-x64 "$@"
    prepare_wine
    run_suites windows-x64 1 "$@"
}

# The built programs against node-opcua. Arguments are files or folders of tests/e2e.
test_e2e() {
    local files
    build_preset windows-x64 programs test_tools
    build_preset linux-asan programs test_tools
    need_packages chromium openssl zip unzip
    need_node_modules
    prepare_wine
    mapfile -t files < <(find "${@:-$ROOT/tests/e2e}" -name '*.test.mjs' | sort)
    [[ ${#files[@]} -gt 0 ]] || die "no tests in $*"
    node --test --test-reporter=spec --test-concurrency="$(nproc)" --test-timeout=600000 "${files[@]}"
}

run_tests() {
    local suite
    case ${1:-} in
        native | windows | e2e | threads) "test_$1" "${@:2}" ;;
        "") for suite in native windows e2e threads; do run_tests "$suite"; done ;;
        *) usage_error "unknown test suite '$1'" ;;
    esac
}
