namespace Skerry.Tests.Core;

public class SoftmaxTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(5000)]
    [InlineData(-5000)]
    public void Only_the_differences_of_log_weights_count(double offset)
    {
        double[] values = [offset, offset + Math.Log(3), double.NegativeInfinity];
        Softmax.InPlace(values);
        Assert.Equal([0.25, 0.75, 0], values, (a, b) => Math.Abs(a - b) < 1e-12);
    }
}
