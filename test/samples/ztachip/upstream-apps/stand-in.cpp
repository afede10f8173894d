void test_mobinet() {}
