namespace BayesTucker.Kernels;

/// <summary>The arrays that a kernel keeps from one call to the next.</summary>
internal static class Scratch
{
    /// <summary>Replaces the array if it is shorter than <paramref name="length"/>. The contents are arbitrary.</summary>
    public static T[] AtLeast<T>(ref T[] array, long length)
        where T : unmanaged =>
        array.Length >= length ? array : array = LargeArrays.Uninitialised<T>(checked((int)length));
}
