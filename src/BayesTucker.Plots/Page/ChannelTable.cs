namespace BayesTucker.Plots.Page;

/// <summary>The error of each channel, in its own unit.</summary>
internal static class ChannelTable
{
    /// <summary>Nobody reads more rows than this.</summary>
    private const int MostRows = 100;

    public static void Write(Html page, Subject subject)
    {
        if (subject.Blend?.ChannelErrors is not [var first, ..] errors)
        {
            return;
        }

        var axis = subject.Modes[first.Channel.Mode];
        page.Section("The error of each channel");
        page.Paragraph(
            "These are the errors on readings that the models had not seen, each in its channel's own unit.",
            "The RMS error is the typical size of a miss. A bias above zero means that the predictions were too high.",
            errors.Count > MostRows ? $"Of the {Words.Count(errors.Count)} channels, the first {MostRows} are shown." : null);
        page.Table([axis.Name, "RMS error", "Bias", "Readings tested"], errors.Take(MostRows).Select(error => new[]
        {
            axis.Label(error.Channel.Index),
            $"±{Words.Number(error.Rmse)}",
            double.IsNaN(error.Bias) ? "" : Words.Number(error.Bias, 2),
            Words.Count(error.Count),
        }));
    }
}
