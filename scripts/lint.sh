# shellcheck shell=bash
# Formatters, linters and type checkers.

# project_files PATTERN: the checkout's files that match, within LINT_PATHS.
project_files() {
    git ls-files --cached --others --exclude-standard -- "${LINT_PATHS[@]}" | { grep -E "$1" || true; } |
        while read -r file; do [[ ! -e $file ]] || echo "$file"; done
}

check_files() {
    local pattern=$1
    shift
    project_files "$pattern" | xargs --no-run-if-empty "$@"
}

# Under MinGW a std::thread may never run, so all threads start through base/thread.hpp.
find_standard_threads() {
    ! project_files '\.(cpp|hpp)$' | grep -v '^src/base/thread\.' |
        xargs --no-run-if-empty grep -nHE 'std::(j?thread|async)\b($|[^:])' | grep .
}

run_lint() {
    local format=(--dry-run --Werror) eslint=() prettier=--check fix=
    if [[ ${1:-} == --fix ]]; then
        format=(-i) eslint=(--fix) prettier=--write fix=1
        shift
    fi
    LINT_PATHS=("${@:-.}")
    cd "$ROOT" || return
    need_packages git clang-format clang-tidy shellcheck flake8 mypy
    need_node_modules

    step "clang-format" check_files '\.(c|cpp|h|hpp)$' clang-format "${format[@]}"
    step "prettier" check_files '\.(m?js|ts|css|html)$' node_modules/.bin/prettier "$prettier"
    step "eslint" check_files '\.m?js$' node_modules/.bin/eslint "${eslint[@]}"
    [[ -z $fix ]] || return 0
    step "Looking for std::thread" find_standard_threads
    step "tsc" node_modules/.bin/tsc --project src/status/page
    step "shellcheck" check_files '(\.sh|^dev|^\.ci/run|collect2)$' shellcheck --external-sources
    step "flake8" check_files '\.py$' /usr/bin/flake8 --max-line-length 100
    step "mypy" check_files '\.py$' /usr/bin/mypy --strict --cache-dir "$CACHE/mypy"

    configure_preset linux-asan
    configure_preset windows-x64
    step "Generating headers" cmake --build build/windows-x64 --target generated_headers
    step "Updating the compile commands" cmake --build build/linux-asan --target generated_headers
    step "clang-tidy" python3 scripts/tidy.py "${LINT_PATHS[@]}"
}
