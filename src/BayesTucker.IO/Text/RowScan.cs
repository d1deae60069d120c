using System.Runtime.ExceptionServices;
using BayesTucker.Kernels;

namespace BayesTucker.IO.Text;

/// <summary>Turns the cells that place a row into numbers. Each thread has one of its own.</summary>
internal interface IKeyReader
{
    /// <summary>How many keys a row has.</summary>
    int Count { get; }

    /// <summary>Reads a row's keys, and says whether the row is to be kept.</summary>
    bool Read(RowReader row, Span<int> keys);

    /// <summary>
    /// Takes, and may renumber, the keys of a block. It is called for one block at a time, in the file's order.
    /// </summary>
    void Settle(int[][] keys);
}

/// <summary>
/// Reads the keys and values of a file's rows, a block to each processor. Neither the result nor the first error depends on
/// their number.
/// </summary>
/// <param name="isData">Whether a row is one of data. It may be called from several threads at once.</param>
/// <param name="newKeys">Makes a thread's reader of keys.</param>
/// <param name="columns">The positions of the values.</param>
/// <param name="values">Reads the values.</param>
internal sealed class RowScan(Predicate<RowReader> isData, Func<IKeyReader> newKeys, int[] columns, ValueReader values)
{
    /// <summary>One thread decodes the text, and cannot feed more than about this many.</summary>
    private const int MostThreads = 8;

    /// <summary>Joining the blocks, sorting the rows and merging repeats each hold a copy for a while.</summary>
    private const int Copies = 3;

    public KeyedRows Read(TextSource text, char delimiter)
    {
        using var reader = text.Open();
        using var workers = new Workers(Math.Min(Environment.ProcessorCount, MostThreads));
        var blocks = new TextBlocks(reader, delimiter);
        Lane[] lanes = [.. Enumerable.Range(0, workers.Count).Select(_ => new Lane(new RowReader(delimiter), newKeys()))];
        List<KeyedRows> parts = [];
        for (long rows = 0; ;)
        {
            // The first value that shows the decimal mark settles it, so until then the rows go in order.
            int most = values.Mark is null || parts.Count == 0 ? 1 : lanes.Length;
            int count = lanes.Take(most).TakeWhile(lane => blocks.Next(ref lane.Buffer, lane.Rows)).Count();
            if (count == 0)
            {
                return KeyedRows.Join(parts, lanes[0].Keys.Count, columns.Length);
            }

            workers.For(count, (k, _) => Fill(lanes[k]));
            foreach (var lane in lanes.Take(count))
            {
                parts.Add(lane.Take(columns.Length));
                rows += parts[^1].Count;
            }

            Limits.DenseLength([rows, columns.Length]);
            Limits.CheckMemory(Copies * rows * (columns.Length + ((lanes[0].Keys.Count + 1) / 2.0)));
        }
    }

    private void Fill(Lane lane)
    {
        var row = lane.Rows;
        int[] keys = new int[lane.Keys.Count];
        try
        {
            while (row.Next())
            {
                if (!isData(row))
                {
                    continue;
                }

                bool isKept = lane.Keys.Read(row, keys);
                foreach (int column in columns)
                {
                    lane.Values.Add(values.Read(row, column));
                }

                lane.End(keys, isKept, columns.Length);
            }
        }
        catch (TensorFormatException error)
        {
            lane.Failure = ExceptionDispatchInfo.Capture(error);
        }
    }

    /// <summary>One block at a time, and what has been read from it.</summary>
    private sealed class Lane(RowReader rows, IKeyReader keys)
    {
        public char[] Buffer = [];

        private readonly List<int>[] _keys = [.. Enumerable.Range(0, keys.Count).Select(_ => new List<int>())];
        private readonly List<int> _lines = [];

        public RowReader Rows => rows;

        public IKeyReader Keys => keys;

        public List<double> Values { get; } = [];

        public ExceptionDispatchInfo? Failure { get; set; }

        public void End(int[] rowKeys, bool isKept, int width)
        {
            if (!isKept)
            {
                Values.RemoveRange(Values.Count - width, width);
                return;
            }

            _lines.Add(rows.Line);
            for (int n = 0; n < rowKeys.Length; n++)
            {
                _keys[n].Add(rowKeys[n]);
            }
        }

        public KeyedRows Take(int width)
        {
            Failure?.Throw();
            var part = new KeyedRows(Array.ConvertAll(_keys, key => key.ToArray()), [.. Values], width, [.. _lines]);
            Array.ForEach([.. _keys, _lines], list => list.Clear());
            Values.Clear();
            keys.Settle(part.Keys);
            return part;
        }
    }
}
