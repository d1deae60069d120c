using System.Runtime.InteropServices;

namespace BayesTucker.IO.Text;

/// <summary>
/// A column of labels: its different cells, in the order in which they first appear, and which one each row has.
/// </summary>
internal sealed record LabelColumn(List<Spelling> Spellings, int[] Codes)
{
    /// <summary>What a spelling costs, in doubles: its text, its record, and its places in the tables that find it.</summary>
    private const int SpellingSize = 32;

    /// <summary>One column of some rows.</summary>
    public static LabelColumn Of(IEnumerable<Row> rows, int position)
    {
        var numbering = new Numbering();
        return new(numbering.Spellings, [.. rows.Select(row => numbering.Find(row[position], row.Line))]);
    }

    /// <summary>Reads some columns as labels and others as values.</summary>
    /// <param name="table">The table.</param>
    /// <param name="labels">The columns of labels.</param>
    /// <param name="values">The columns of values.</param>
    /// <param name="lastColumn">The position that every row must reach.</param>
    public static (LabelColumn[] Labels, KeyedRows Rows) Read(Table table, Column[] labels, Column[] values, int lastColumn)
    {
        Numbering[] shared = [];
        int[] positions = Array.ConvertAll(labels, column => column.Position);
        var rows = table.Read(Array.ConvertAll(values, column => column.Position), lastColumn, marksAreComments: false, () =>
        {
            shared = Array.ConvertAll(labels, _ => new Numbering());
            return () => new Reader(positions, shared);
        });
        return ([.. shared.Zip(rows.Keys, (numbering, codes) => new LabelColumn(numbering.Spellings, codes))], rows);
    }

    /// <summary>The same rows, with each spelling rewritten.</summary>
    public LabelColumn Select(Func<string, string> rewrite) => this with
    {
        Spellings = Spellings.ConvertAll(
            spelling => rewrite(spelling.Text) is var text && text != spelling.Text ? spelling with { Text = text } : spelling),
    };

    /// <summary>This column and another as one, with a separator between their cells.</summary>
    public LabelColumn Join(string separator, LabelColumn other, int[] lines, CancellationToken cancellation)
    {
        Dictionary<(int, int), int> known = [];
        var joined = new LabelColumn([], new int[Codes.Length]);
        for (int r = 0; r < Codes.Length; r++)
        {
            cancellation.ThrowIfCancellationRequested();
            ref int code = ref CollectionsMarshal.GetValueRefOrAddDefault(known, (Codes[r], other.Codes[r]), out bool exists);
            if (!exists)
            {
                code = joined.Spellings.Count;
                joined.Spellings.Add(new(Spellings[Codes[r]].Text + separator + other.Spellings[other.Codes[r]].Text, lines[r]));
            }

            joined.Spellings[joined.Codes[r] = code].Count++;
        }

        return joined;
    }

    /// <summary>Numbers spellings as they first appear.</summary>
    private sealed class Numbering
    {
        private readonly Dictionary<string, int> _codes = new(StringComparer.Ordinal);
        private int _last;

        public List<Spelling> Spellings { get; } = [];

        public int Add(Spelling spelling)
        {
            ref int code = ref CollectionsMarshal.GetValueRefOrAddDefault(_codes, spelling.Text, out bool exists);
            if (!exists)
            {
                code = Spellings.Count;
                Spellings.Add(spelling);
            }

            return code;
        }

        /// <summary>In a sorted table a label is mostly the last one again, or the one that followed it before.</summary>
        public int Find(ReadOnlySpan<char> cell, int line) => _last =
            _last < Spellings.Count && cell.SequenceEqual(Spellings[_last].Text) ? _last
            : _last + 1 < Spellings.Count && cell.SequenceEqual(Spellings[_last + 1].Text) ? _last + 1
            : _codes.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out int code) ? code
            : Add(new Spelling(cell.ToString(), line));
    }

    /// <summary>
    /// Numbers the labels of one thread by itself, and turns those numbers into the shared ones block by block.
    /// </summary>
    private sealed class Reader(int[] positions, Numbering[] shared) : IKeyReader
    {
        private readonly Numbering[] _own = Array.ConvertAll(positions, _ => new Numbering());
        private readonly List<int>[] _sharedCodes = Array.ConvertAll(positions, _ => new List<int>());

        public int Count => positions.Length;

        public bool Read(RowReader row, Span<int> keys)
        {
            for (int n = 0; n < keys.Length; n++)
            {
                keys[n] = _own[n].Find(row[positions[n]], row.Line);
            }

            return true;
        }

        public void Settle(int[][] keys)
        {
            for (int n = 0; n < keys.Length; n++)
            {
                _sharedCodes[n].AddRange([.. _own[n].Spellings.Skip(_sharedCodes[n].Count).Select(shared[n].Add)]);
                foreach (ref int code in keys[n].AsSpan())
                {
                    code = _sharedCodes[n][code];
                    shared[n].Spellings[code].Count++;
                }
            }

            Limits.CheckMemory(SpellingSize * shared.Sum(numbering => (double)numbering.Spellings.Count));
        }
    }
}
