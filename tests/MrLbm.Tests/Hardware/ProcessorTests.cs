using MrLbm.Hardware;

namespace MrLbm.Tests.Hardware;

public sealed class ProcessorTests
{
    [Fact]
    public void ThePortableBitOperationsEqualTheProcessors()
    {
        Assert.Equal(0b1001UL, Processor.ExtractBitsPortably(0b1000_0110, 0b1010_1010));
        Assert.Equal(0b1000_0010UL, Processor.DepositBitsPortably(0b1001, 0b1010_1010));

        var random = new Random(1);
        for (var i = 0; i < 1000; i++)
        {
            var (value, mask) = ((ulong)random.NextInt64() << i % 2, (ulong)random.NextInt64() << i % 3);
            Assert.Equal(Processor.ExtractBits(value, mask), Processor.ExtractBitsPortably(value, mask));
            Assert.Equal(Processor.DepositBits(value, mask), Processor.DepositBitsPortably(value, mask));
        }
    }
}
