namespace BayesTucker.Kernels;

/// <summary>
/// Bounds the garbage of work that copies its data hundreds of times. The runtime lets dead large arrays grow to several times
/// the live ones before it looks at them, and the process keeps that memory.
/// </summary>
internal sealed class HeapBudget
{
    /// <summary>Less garbage than this is not worth a collection, which takes a few milliseconds.</summary>
    private const long LeastGarbage = 32 << 20;

    private long _kept = GC.GetTotalMemory(forceFullCollection: false);

    /// <summary>Collects once the heap has grown by half, so a caller with a large heap of its own is seldom stopped.</summary>
    public void Keep()
    {
        if (GC.GetTotalMemory(forceFullCollection: false) - _kept > Math.Max(LeastGarbage, _kept / 2))
        {
            GC.Collect();
            _kept = GC.GetTotalMemory(forceFullCollection: false);
        }
    }
}
