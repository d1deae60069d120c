using System.Runtime.InteropServices;
using BayesTucker.Blocks;
using BayesTucker.Datasets;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.Streaming;

/// <summary>Finished blocks, a file each: a summary, the means and the standard deviations. A file is whole or absent.</summary>
internal sealed class BlockFolder(string folder, BlockGrid grid) : IBlockStore
{
    public const string Finished = ".block", Unfinished = ".part";

    private readonly BlockRecord?[] _records = new BlockRecord?[grid.Count];

    /// <summary>The number of doubles in a summary.</summary>
    private int HeadLength => BlockRecord.Length(grid.Axes.Length);

    public BlockRecord? Find(int block) => _records[block] ??= Load(block);

    public void Put(int block, FittedBlock fitted)
    {
        using (var file = new FileStream(Name(block, Unfinished), FileMode.Create, FileAccess.Write, FileShare.None))
        {
            Elements.Write(file, fitted.ToNumbers(grid.Axes.Length));
            file.Flush(flushToDisk: true);
        }

        File.Move(Name(block, Unfinished), Name(block, Finished), overwrite: true);
        _records[block] = fitted.Record;
    }

    public void Read(int block, Box part, Span<double> mean, Span<double> std)
    {
        long[] shape = [2, .. grid.Fitted(block).Size];
        using var file = File.OpenRead(Name(block, Finished));
        var layout = new RawLayout(sizeof(double) * HeadLength, ElementType.Float64, shape, ElementOrder.RowMajor);
        using var both = new MappedArray(file, layout);
        both.Read(new Box([0, .. part.Start], [1, .. part.Size]), mean);
        both.Read(new Box([1, .. part.Start], [1, .. part.Size]), std);
    }

    private string Name(int block, string extension) => Path.Combine(folder, FormattableString.Invariant($"{block}{extension}"));

    /// <summary>A file of the wrong length counts as absent, so that its block is fitted again.</summary>
    private BlockRecord? Load(int block)
    {
        var found = new FileInfo(Name(block, Finished));
        if (!found.Exists || found.Length != sizeof(double) * (HeadLength + (2L * grid.Fitted(block).Length)))
        {
            return null;
        }

        using var file = found.OpenRead();
        double[] head = new double[HeadLength];
        file.ReadExactly(MemoryMarshal.AsBytes(head.AsSpan()));
        return BlockRecord.FromNumbers(head);
    }
}
