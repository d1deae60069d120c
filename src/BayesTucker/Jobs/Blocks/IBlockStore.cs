using BayesTucker.Datasets;

namespace BayesTucker.Blocks;

/// <summary>Keeps finished blocks until they are blended. Threads may use it at once, for different blocks.</summary>
internal interface IBlockStore
{
    /// <summary>A block's summary, or null if it is not finished.</summary>
    BlockRecord? Find(int block);

    void Put(int block, FittedBlock fitted);

    /// <summary>Reads a part of a finished block, counted from the corner of the box that it was fitted to.</summary>
    void Read(int block, Box part, Span<double> mean, Span<double> std);
}

/// <summary>Finished blocks in memory.</summary>
internal sealed class MemoryBlockStore(BlockGrid grid) : IBlockStore
{
    private readonly FittedBlock?[] _blocks = new FittedBlock?[grid.Count];

    public FittedBlock? this[int block] => _blocks[block];

    public BlockRecord? Find(int block) => _blocks[block]?.Record;

    public void Put(int block, FittedBlock fitted) => _blocks[block] = fitted;

    public void Read(int block, Box part, Span<double> mean, Span<double> std)
    {
        int[] size = grid.Fitted(block).Size;
        new ArrayBoxes(_blocks[block]!.Mean, size).Read(part, mean);
        new ArrayBoxes(_blocks[block]!.Std, size).Read(part, std);
    }
}
