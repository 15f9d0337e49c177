using System.Text.Json.Nodes;

namespace Skerry.Tests.Kernels;

/// <summary>Whole fits through the command. They are short, since chains on two back ends part for good at the first near tie.</summary>
[Collection(nameof(OpenCL))]
public class OpenCLFitTests
{
    [Theory]
    [InlineData("bclust", "golub.csv.gz", "--top-variables 1500")]
    [InlineData("bcvs", "crabs.csv", "--clusters 3..4 --chains 2 --burn-in 10 --sweeps 20")]
    [InlineData("bclass", "imports-85.csv", "--chains 2 --power 1 --burn-in 10 --sweeps 20")]
    [InlineData("sparse", "golub.csv.gz", "--top-variables 150 --chains 2 --burn-in 10 --sweeps 20 --temperatures 2")]
    [InlineData("gaussian", "iris.csv", "--clusters 2..3 --chains 2 --burn-in 10 --sweeps 20")]
    public void Each_model_finds_on_OpenCL_what_it_finds_on_the_CPU(string model, string data, string options)
    {
        using var scratch = new Scratch();
        Assert.Equal(Clusters("cpu"), Clusters(OpenCL.Id));

        List<string> Clusters(string device)
        {
            var folder = scratch[device.Split(':')[0]];
            Shell.Skerry([model, Needs.Example(data), .. options.Split(), "--device", device, "--no-report", "--out", folder]).Succeeded();
            Assert.StartsWith($"{device} (", (string?)JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "run.json")))!["device"]);
            return [.. File.ReadLines(Path.Combine(folder, "assignments.csv")).Select(line => line.Split(',')[1])];
        }
    }
}
