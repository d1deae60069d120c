using BayesTucker.IO.Metadata;
using BayesTucker.Tensors;

namespace BayesTucker.IO.Text;

/// <summary>A tensor as the rows of a table: in the layout that it was read in, or else with a row for each entry.</summary>
internal sealed class TableRows
{
    private readonly TensorData _data;
    private readonly TableLayout _layout;
    private readonly DateTime[]? _times;

    /// <summary>True for a matrix that had no times to rearrange, which may lack a heading or the names of its rows.</summary>
    private readonly bool _isPlainMatrix;

    public TableRows(TensorData data)
    {
        int order = data.Sizes.Length;
        var layout = data.Annotations.Table is { } given && given.Fits(order) ? given : null;
        _times = layout is null ? null : TableTimes.Of(layout, data);
        layout = layout is { Time: not null } && _times is null ? null : layout;
        _isPlainMatrix = layout is null && data is { Format: TensorFormat.Matrix, Dense.Order: 2 };
        _data = layout is null || data.Sparse is null ? data : new TensorData(data.ToDense(), null, data.Annotations);
        _layout = layout is not null ? layout with { Time = layout.Time?.Showing(_times!) }
            : new TableLayout([.. Enumerable.Range(0, _isPlainMatrix ? 1 : order)], _isPlainMatrix);
    }

    /// <summary>The most rows and columns that it has.</summary>
    public (double Rows, double Columns) Size => (
        1 + (_data.Storage.Length / Width),
        _layout.Keys.Length + (_layout.Time?.Fields.Length - 1 ?? 0) + (Width * (Marks is null ? 1.0 : 2)));

    private int Width => _layout.IsWide ? _data.Sizes[^1] : 1;

    private bool[]? Marks => _data.Annotations.Filled;

    private int[] Keys => _isPlainMatrix && _data.Modes[0].Labels is null ? [] : _layout.Keys;

    public void Write(ICellWriter table)
    {
        WriteHeading(table);
        int[] modes = _layout.RowModes(), sizes = CoordinateSort.Reorder(_data.Sizes, modes), keys = Keys;
        int[] counter = new int[modes.Length], index = new int[_data.Sizes.Length];
        var calendar = new CalendarModes(_data.Format == TensorFormat.LongTable ? _data.Modes : []);
        for (int row = 0; row < _data.Storage.Length / Width; row++, Shapes.Advance(counter, sizes))
        {
            for (int k = 0; k < modes.Length; k++)
            {
                index[modes[k]] = _data.Sparse?.IndexStorage[modes[k]][row] ?? counter[k];
            }

            bool exists = _layout.Time is { IsFolded: true } time
                ? TimeAt(index).Ticks >= time.First && TimeAt(index).Ticks <= time.Last
                : _data.Sparse is not null || calendar.Has(index);
            if (exists)
            {
                Array.ForEach(keys, mode => WriteLabel(table, mode, index));
                WriteValues(table, _data.Sparse is null ? Shapes.Position(index, _data.Sizes) : row);
            }
        }
    }

    private DateTime TimeAt(int[] index) => _times![_layout.Time!.IsFolded
        ? (index[_layout.TimeMode] * _data.Sizes[_layout.TimeMode + 1]) + index[_layout.TimeMode + 1]
        : index[_layout.TimeMode]];

    private void WriteHeading(ICellWriter table)
    {
        string[]? values = _layout.IsWide ? _data.Modes[^1].Labels?.ToArray() : [_data.ValueName];
        if (values is null)
        {
            return;
        }

        var labels = Keys.SelectMany(n => n == _layout.TimeMode && _layout.Time is { } time
            ? time.Fields.Select(field => field.Heading)
            : [_isPlainMatrix && _data.Modes[n].Name == ModeInfo.DefaultName(n) ? "" : _data.Modes[n].Name]);
        var marks = Marks is null ? [] : _layout.IsWide ? values.Select(name => name + " filled") : ["filled"];
        labels.Concat(values).Concat(marks).ToList().ForEach(table.Text);
        table.EndRow();
    }

    private void WriteLabel(ICellWriter table, int mode, int[] index)
    {
        if (mode == _layout.TimeMode && _layout.Time is { } time)
        {
            Array.ForEach(time.Fields, field => table.Time(time.Spell(field, TimeAt(index))));
        }
        else if (_data.Modes[mode].Labels is { } labels)
        {
            table.Text(labels[index[mode]]);
        }
        else
        {
            table.Number(index[mode] + _data.IndexBase);
        }
    }

    private void WriteValues(ICellWriter table, int first)
    {
        foreach (double value in _data.Storage.AsSpan(first, Width))
        {
            table.Number(value);
        }

        for (int cell = first; Marks is not null && cell < first + Width; cell++)
        {
            table.Number(Marks[cell] && !double.IsNaN(_data.Storage[cell]) ? 1 : 0);
        }

        table.EndRow();
    }
}
