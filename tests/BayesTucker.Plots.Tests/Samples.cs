using System.Text;
using System.Xml.Linq;
using BayesTucker.IO;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Plots.Tests;

internal static class Samples
{
    public static readonly TuckerOptions OneThread = new() { Threads = 1 };

    public static readonly DenseTensor Cube = Waves([6, 40, 9]);

    public static readonly TuckerModel CubeModel = Tucker.Decompose(Cube, OneThread);

    /// <summary>Two products of waves, so of rank 2 in each mode, with noise of 0.02.</summary>
    public static DenseTensor Waves(int[] shape, Func<int[], double, double> change = null)
    {
        var noise = new Normal(0, 0.02, new Random(1));
        double Term(int[] index, int k) =>
            index.Select((i, n) => 1.4 * Math.Cos((k * 5.0 * i / shape[n]) + n + k)).Aggregate((a, b) => a * b);
        return DenseTensor.FromFunction(shape, index =>
        {
            double value = Term(index, 1) + Term(index, 2) + noise.Sample();
            return change?.Invoke(index, value) ?? value;
        });
    }

    public static XDocument PageOf(DenseTensor data, TuckerOptions options = null) =>
        new TuckerReport(Tucker.Complete(data, options ?? OneThread), new TensorData(data)).Parse();

    /// <summary>The page is well-formed XML too, so a strict parser can judge it.</summary>
    public static XDocument Parse(this TuckerReport report) => XDocument.Parse(report.ToHtml());

    public static string[] Texts(this XContainer page, string tag) =>
        [.. page.Descendants().Where(element => element.Name.LocalName == tag).Select(element => element.Value)];

    public static string[] Texts(this Figure figure) => XDocument.Parse(figure.ToSvg()).Texts("text");

    public static string[] Warnings(this XDocument page) =>
        [.. page.Descendants("p").Where(p => (string)p.Attribute("class") == "warning").Select(p => p.Value)];

    public static XDocument[] Images(this XDocument page) =>
    [
        .. page.Descendants("img")
            .Select(image => Convert.FromBase64String(image.Attribute("src").Value.Split("base64,")[1]))
            .Select(bytes => XDocument.Parse(Encoding.UTF8.GetString(bytes))),
    ];

    public static string[][] Rows(this XElement table) => [.. table.Elements("tr").Skip(1).Select(row => row.Texts("td"))];
}
