using System.Runtime.InteropServices;

namespace BayesTucker.Kernels;

/// <summary>
/// Arrays that are about to be written in full. Touching a large one page by page can cost more than computing it.
/// </summary>
internal static unsafe class LargeArrays
{
    private const nint HugePage = 1 << 21;
    private const int WantHugePages = 14;

    /// <summary>Linux's <c>madvise</c>, or null where there is none.</summary>
    private static readonly delegate* unmanaged<nint, nint, int, int> Advise =
        OperatingSystem.IsLinux() && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address)
            ? (delegate* unmanaged<nint, nint, int, int>)address
            : null;

    /// <summary>An array with arbitrary contents, on huge pages if the system grants them.</summary>
    public static T[] Uninitialised<T>(int length)
        where T : unmanaged
    {
        var array = GC.AllocateUninitializedArray<T>(length);
        if ((long)length * sizeof(T) >= 2 * HugePage && Advise is not null)
        {
            fixed (T* start = array)
            {
                nint first = ((nint)start + HugePage - 1) & -HugePage, last = (nint)(start + length) & -HugePage;
                _ = Advise(first, last - first, WantHugePages);
            }
        }

        return array;
    }
}
