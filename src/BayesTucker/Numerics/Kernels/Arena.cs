using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace BayesTucker.Kernels;

/// <summary>
/// A stack of memory in chunks that are kept for reuse. Setting <see cref="Top"/> back releases what came after.
/// Each piece starts a cache line, since a vector that straddles two lines costs two loads.
/// </summary>
internal sealed unsafe class Arena<T>
    where T : unmanaged
{
    // Large enough that a small fit takes only a chunk or two, and that the collector leaves a chunk where it is.
    private const int SmallestChunk = 1 << 15;
    private const int Line = 64;
    private readonly List<T[]> _chunks = [];

    public (int Chunk, int Used) Top { get; set; }

    public ArraySegment<T> Take(int count)
    {
        var (chunk, used) = Top;
        int room = (int)Math.Min(count + (long)(Line / sizeof(T)), Math.Max(count, Array.MaxLength));
        if (chunk == _chunks.Count || room > _chunks[chunk].Length - used)
        {
            chunk += used > 0 ? 1 : 0;
            used = 0;
            BringForward(chunk, room);
        }

        nint address = (nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(_chunks[chunk])) + ((nint)used * sizeof(T));
        used += Math.Min((int)(-address & (Line - 1)) / sizeof(T), room - count);
        Top = (chunk, used + count);
        return new ArraySegment<T>(_chunks[chunk], used, count);
    }

    /// <summary>Puts the tightest free chunk that holds <paramref name="count"/> at <paramref name="position"/>.</summary>
    private void BringForward(int position, int count)
    {
        int best = -1;
        for (int i = position; i < _chunks.Count; i++)
        {
            if (_chunks[i].Length >= count && (best < 0 || _chunks[i].Length < _chunks[best].Length))
            {
                best = i;
            }
        }

        if (best < 0)
        {
            best = _chunks.Count;
            _chunks.Add(LargeArrays.Uninitialised<T>(Math.Max(count, SmallestChunk)));
        }

        (_chunks[position], _chunks[best]) = (_chunks[best], _chunks[position]);
    }
}
