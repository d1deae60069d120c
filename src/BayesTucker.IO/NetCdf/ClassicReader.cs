using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Metadata;
using BayesTucker.Kernels;

namespace BayesTucker.IO.NetCdf;

/// <summary>Finds the variables of a classic netCDF file: CDF-1, CDF-2 or CDF-5.</summary>
internal sealed class ClassicReader
{
    private readonly Stream _stream;
    private readonly ClassicHeader _header;
    private readonly double _recordLength;
    private readonly Dictionary<string, ClassicHeader.Entry> _entries;

    private ClassicReader(Stream stream)
    {
        (_stream, _header) = (stream, ClassicHeader.Read(stream));
        _recordLength = ClassicHeader.RecordLength(_header.Variables);
        _entries = _header.Variables.DistinctBy(entry => entry.Header.Name).ToDictionary(entry => entry.Header.Name);
    }

    public static StoredArray[] Find(Stream stream)
    {
        var file = new ClassicReader(stream);
        var pointedTo = VariableHeader.Auxiliaries(
            file._header.Variables.Select(entry => (entry.Header.Name, (Func<string, string?>)entry.Header.Text)));
        return Array.ConvertAll(file._header.Variables, entry =>
        {
            var (variable, name) = (new Variable(file, entry), entry.Header.Name);
            variable.CheckLength();
            return new StoredArray(
                name, entry.Header.Shape(), variable.Type?.ToString() ?? StoredArray.Text,
                variable.Type is null ? null : variable.Load)
            {
                IsAuxiliary = pointedTo.Contains(name) || entry.Header.Dimensions is [var only] && only.Name == name,
            };
        });
    }

    private sealed class Variable(ClassicReader file, ClassicHeader.Entry entry) : NetCdfVariable
    {
        public override VariableHeader Header => entry.Header;

        public override ElementType? Type => entry.Type == NetCdfType.Char ? null : NetCdfValues.ElementOf(entry.Type);

        protected override bool HasDefaultFill => true;

        /// <summary>How many unbroken runs hold the values. Records that follow without a break are one.</summary>
        private long Runs => entry.IsRecord && file._recordLength != entry.Length ? file._header.Records : 1;

        /// <summary>Refuses a file that ends before the last value, which netCDF's own library would read as zeros.</summary>
        public void CheckLength()
        {
            long records = entry.IsRecord ? file._header.Records : 1;
            file._stream.Position = 0;
            Elements.Require(
                file._stream,
                records == 0 ? 0 : entry.Start + (records == 1 ? 0 : (records - 1) * file._recordLength) + entry.Length);
        }

        protected override double[] ReadNumbers()
        {
            int count = Limits.DenseLength(Header.Shape());
            Limits.CheckMemory(count);
            double[] values = LargeArrays.Uninitialised<double>(count);
            ForEachRun(count, (at, length) => Elements.Fill(file._stream, Type!.Value, values.AsSpan(at, length)));
            return values;
        }

        protected override Coordinate ReadStored()
        {
            byte[] bytes = new byte[Limits.DenseLength([.. Header.Shape(), NetCdfValues.ElementOf(entry.Type).Size])];
            ForEachRun(bytes.Length, (at, length) => file._stream.ReadExactly(bytes, at, length));
            return new Coordinate(Header, new NetCdfValues(entry.Type, bytes));
        }

        protected override NetCdfAttribute[] ReadFileAttributes() => file._header.Attributes;

        protected override NetCdfVariable? Find(string name) =>
            file._entries.TryGetValue(name, out var other) ? new Variable(file, other) : null;

        /// <summary>Moves to each run in turn, and has its share of a number of items read.</summary>
        private void ForEachRun(int items, Action<int, int> read)
        {
            long runs = items == 0 ? 0 : Runs;
            for (int run = 0; run < runs; run++)
            {
                int length = (int)(items / runs);
                file._stream.Position = entry.Start + (run == 0 ? 0 : run * (long)file._recordLength);
                read(run * length, length);
            }
        }
    }
}
