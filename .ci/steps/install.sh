# Installs what the tests need beside the .NET SDK, on Debian or Ubuntu. The C toolchain links the Native AOT check.
source .ci/common.sh

missing=()
for package in libopenblas0-pthread openmpi-bin libopenmpi3 python3-numpy python3-scipy python3-h5py python3-nibabel \
    python3-netcdf4 python3-pil python3-tifffile python3-openpyxl gcc libc6-dev; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
done

if ((${#missing[@]})); then
    apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    ((EUID == 0)) || apt=(sudo "${apt[@]}")
    "${apt[@]}" update
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
fi

[[ -n ${BAYESTUCKER_MKL:-} ]] || benchmarks/mkl.sh
