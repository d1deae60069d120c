using BayesTucker.IO.Arrays;
using BayesTucker.IO.Metadata;
using BayesTucker.IO.Models;
using BayesTucker.Tensors;

namespace BayesTucker.IO;

/// <summary>
/// The totals of labelled data: which entries make each, and their labels. Entries outside the data's domain belong to none.
/// </summary>
/// <example>
/// <code>
/// var months = TotalLayout.By(data, CalendarPeriod.Month);
/// var totals = Tucker.Total(blend, data.ToDense(), months.Grouping);
/// TensorFile.Write("months.csv", totals.Values, months.Description);
/// </code>
/// </example>
public sealed class TotalLayout
{
    private TotalLayout(TensorData data, CalendarAxis? calendar, int[] summed)
    {
        Array.ForEach(summed, mode => Shapes.CheckMode(mode, data.Sizes.Length));
        if (calendar?.Modes.Intersect(summed).ToArray() is [int both, ..])
        {
            throw new ArgumentException(
                $"The mode {data.Modes[both]} is time, which the periods divide already. Sum over other modes only.");
        }

        int time = calendar?.Modes[0] ?? -1;
        int[] kept = [.. Enumerable.Range(0, data.Sizes.Length).Except(summed).Except(calendar?.Modes[1..] ?? [])];
        List<ModeInfo> modes = [.. kept.Select(n => n == time ? calendar!.Mode : data.Modes[n])];
        List<int> shape = [.. kept.Select((n, k) => n == time ? modes[k].Labels!.Count : data.Sizes[n])];

        // A file holds at least two modes, so a single row or column gets one of the size 1.
        bool isWide = data.Annotations.Table?.IsWide ?? data is { Format: TensorFormat.Matrix, Sizes.Length: 2 };
        bool hasColumns = isWide && kept.Contains(data.Sizes.Length - 1);
        int before = kept is [] || (kept is [_] && hasColumns) ? 1 : 0, after = kept.Length + before < 2 ? 1 : 0;
        modes = [.. Enumerable.Repeat(new ModeInfo("total", ["all"]), before), .. modes];
        modes.AddRange(Enumerable.Repeat(new ModeInfo("quantity", [data.ValueName]), after));
        shape = [.. Enumerable.Repeat(1, before), .. shape, .. Enumerable.Repeat(1, after)];
        Description = SavedModel.Describe([.. shape], new Annotations
        {
            Modes = modes,
            ValueName = data.Annotations.ValueName,
            IndexBase = data.Annotations.IndexBase,
            Table = hasColumns || after > 0 ? new TableLayout([.. Enumerable.Range(0, modes.Count - 1)], IsWide: true) : null,
        });
        WarningDetails = [.. calendar?.Warnings() ?? []];
        Grouping = new Grouping(data.Shape, shape, index =>
        {
            int[] total = new int[shape.Count];
            for (int k = 0; k < kept.Length; k++)
            {
                total[before + k] = kept[k] == time ? calendar!.PlaceOf(index) : index[kept[k]];
            }

            bool isOutside = data.Annotations.Domain?.Contains(Shapes.Position(index, data.Sizes)) == false;
            return isOutside || total.Contains(-1) ? null : total;
        });
    }

    /// <summary>Which entries make each total, for <see cref="Tucker.Total"/>.</summary>
    public Grouping Grouping { get; }

    /// <summary>The shape and the labels of the totals, to write them with.</summary>
    public TensorData Description { get; }

    /// <summary>The ways in which a total is not that of its whole period.</summary>
    public IReadOnlyList<FitWarning> WarningDetails { get; }

    /// <summary>A total for each period of the data's own clock, and for each index of the other modes.</summary>
    /// <param name="data">The data, or a saved model's description.</param>
    /// <param name="period">The period.</param>
    /// <param name="over">Other modes to sum over as well, counted from 0.</param>
    /// <exception cref="ArgumentException">No mode has dates.</exception>
    public static TotalLayout By(TensorData data, CalendarPeriod period, params IReadOnlyList<int> over)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(over);
        return new(data, new CalendarAxis(data, period), [.. over]);
    }

    /// <summary>A total over some whole modes, for each index of the others.</summary>
    /// <param name="data">The data, or a saved model's description.</param>
    /// <param name="modes">The modes, counted from 0.</param>
    public static TotalLayout Over(TensorData data, params IReadOnlyList<int> modes)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(modes);
        return new(data, null, [.. modes]);
    }
}
