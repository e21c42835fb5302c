const TEST_FOLDER = /(^|\/)(tests?|__tests__)\//

export const isTestPath = (relativePath: string): boolean => TEST_FOLDER.test(relativePath)
