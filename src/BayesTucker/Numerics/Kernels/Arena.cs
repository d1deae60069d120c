namespace BayesTucker.Kernels;

/// <summary>
/// A stack of memory in chunks that are kept for reuse. Setting <see cref="Top"/> back releases what came after.
/// </summary>
internal sealed class Arena<T>
    where T : unmanaged
{
    // Large enough that a small fit takes only a chunk or two.
    private const int SmallestChunk = 1 << 15;
    private readonly List<T[]> _chunks = [];

    public (int Chunk, int Used) Top { get; set; }

    public ArraySegment<T> Take(int count)
    {
        var (chunk, used) = Top;
        if (chunk == _chunks.Count || count > _chunks[chunk].Length - used)
        {
            chunk += used > 0 ? 1 : 0;
            used = 0;
            BringForward(chunk, count);
        }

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
