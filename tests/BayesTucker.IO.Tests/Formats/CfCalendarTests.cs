using BayesTucker.IO.Metadata;
using BayesTucker.IO.NetCdf;

namespace BayesTucker.IO.Tests;

public class CfCalendarTests
{
    [Fact]
    public void The_everyday_calendar_counts_days_as_the_framework_does()
    {
        var calendar = new CfCalendar("proleptic_gregorian");
        for (var day = new DateOnly(1, 1, 1); day.Year < 2500; day = day.AddDays(97))
        {
            (calendar.DayOf(day.Year, day.Month, day.Day) - calendar.DayOf(1, 1, 1)).Should().Be(day.DayNumber);
            calendar.MonthOf(calendar.DayOf(day.Year, day.Month, day.Day) + 0.5).Should().Be((12 * day.Year) + day.Month - 1);
        }
    }

    [Fact]
    public void The_standard_calendar_goes_from_the_4th_to_the_15th_of_October_1582()
    {
        var calendar = new CfCalendar("standard");
        (calendar.DayOf(1582, 10, 15) - calendar.DayOf(1582, 10, 4)).Should().Be(1);
        (calendar.DayOf(1582, 11, 1) - calendar.DayOf(1582, 10, 15)).Should().Be(17);
    }

    [Theory]
    [InlineData("days since 1899-11-01", "noleap", new[] { 0.0, 30, 61 }, new[] { 92.0, 120 })]
    [InlineData("days since 1899-11-01", "all_leap", new[] { 0.0, 30, 61 }, new[] { 92.0, 121 })]
    [InlineData("days since 1899-11-01", "julian", new[] { 0.0, 30, 61 }, new[] { 92.0, 121 })]
    [InlineData("days since 1899-11-01", "standard", new[] { 0.0, 30, 61 }, new[] { 92.0, 120 })]
    [InlineData("days since 2000-01-01", "360_day", new[] { 15.0, 45, 75 }, new[] { 105.0, 135 })]
    [InlineData("days since 2000-01-01", "365_day", new[] { 15.5, 45, 74.5 }, new[] { 105, 135.5 })]
    [InlineData("days since 2001-01-01", "standard", new[] { 30.0, 58, 89 }, new[] { 119.0, 150 })]
    [InlineData("days since 2021-01-01", "standard", new[] { 0.0, 365, 730 }, new[] { 1095.0, 1461 })]
    [InlineData("days since 2001-01-05", "standard", new[] { 0.0, 28, 56, 84 }, new[] { 112.0, 140 })]
    [InlineData("hours since 2000-01-01", "noleap", new[] { 0.0, 6, 18, 24 }, new[] { 30.0, 36 })]
    [InlineData("months since 2000-01-01", "360_day", new[] { 0.5, 1.5 }, new[] { 2.5, 3.5 })]
    public void Times_go_on_in_the_file_s_own_unit_and_calendar(string units, string calendar, double[] times, double[] next)
    {
        var time = new Dimension("time", times.Length);
        NetCdfAttribute[] attributes = [NetCdfAttribute.Of("units", units), NetCdfAttribute.Of("calendar", calendar)];
        var grid = new Grid(new("x", [time], []), [], [new(new("time", [time], attributes), NetCdfValues.Of(times))]);

        var following = TimeCoordinate.Of(grid, new("time", CoordinateLabels.Of(grid, time)))!.From(times.Length, 2);

        var written = following.Grid.Coordinates.Single();
        written.Values.Numbers().Should().Equal(next);
        (written.Header.Text("units"), written.Header.Text("calendar")).Should().Be((units, calendar));
    }
}
